global using Remember.Core.Brains;
global using Remember.Core.Coordination;
global using Remember.Core.Facts;
global using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

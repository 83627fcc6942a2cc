global using Remember.Core;
global using Remember.Core.Facts;
global using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

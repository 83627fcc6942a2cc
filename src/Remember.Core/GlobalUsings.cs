global using Remember.Core.Brains;
global using Remember.Core.Coordination;
global using Remember.Core.Facts;

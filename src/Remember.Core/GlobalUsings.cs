global using Remember.Core.Coordination;
global using Remember.Core.Facts;

global using Remember.Core;
global using Remember.Core.Facts;

global using Remember.Core;
global using Remember.Core.Brains;
global using Remember.Core.Facts;
global using Remember.Core.Stores;
global using static Remember.Tests.Calls;
global using static Remember.Tests.Plain;

global using System.Management.Automation;
global using Remember.Core;
global using Remember.Core.Brains;
global using Remember.Core.Facts;
global using Remember.Core.Stores;
global using RememberModule.Hosting;
global using RememberModule.Stores;
global using RememberModule.Values;
global using static RememberModule.Hosting.AmbientTransaction;

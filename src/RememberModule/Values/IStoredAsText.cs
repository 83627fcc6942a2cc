namespace RememberModule.Values;

/// <summary>One of the module's own objects that has no properties to store, so that its text stands for it.</summary>
internal interface IStoredAsText;

namespace RememberModule.Values;

/// <summary>
/// After a table of another type, PowerShell passes over an object's view and lists its properties, which would show a secret.
/// </summary>
internal static class PlainListing
{
    public static void ShowOnly(object line, params string[] properties) => PSObject.AsPSObject(line).Members
        .Add(new PSMemberSet("PSStandardMembers", [new PSPropertySet("DefaultDisplayPropertySet", properties)]));
}

using System.Collections.ObjectModel;
using System.Management.Automation.Provider;

namespace RememberModule.Provider;

// The *-ItemProperty commands. A map's properties are its keys, spelt as they are rather than as in a path.
public abstract partial class RememberProvider : IDynamicPropertyCmdletProvider
{
    public void GetProperty(string path, Collection<string>? providerSpecificPickList) => AtMap(path, map =>
        WriteProperties(map, providerSpecificPickList is { Count: > 0 }
            ? Keys(map, providerSpecificPickList).Select(key => new Pair(key, map.Child(key).Read()))
            : map.Read().Children));

    public void SetProperty(string path, PSObject propertyValue) => AtMap(path, map =>
    {
        var given = FactBuilder.Build(propertyValue, map.Que) as FactMap ?? throw DriveErrors.ValueIsNoMap(map.Que);
        var pairs = given.Children.Where(pair => ShouldProcess(map.Child(pair.Key), "Set Property")).ToList();
        var keys = pairs.ConvertAll(pair => pair.Key);
        Together(map, keys, location => location.Core.Remember(Tx, location.Que, given.Child(location.Que.Last)!));
        WriteProperties(map, pairs);
    });

    public void ClearProperty(string path, Collection<string> propertyToClear) => AtMap(path, map =>
        Together(map, Confirmed(map, propertyToClear, "Clear Property"), location => location.Clear(Force)));

    public void RemoveProperty(string path, string propertyName) => AtMap(path, map =>
        Together(map, Confirmed(map, [propertyName], "Remove Property"), location => location.Core.Forget(Tx, location.Que)));

    public void NewProperty(string path, string propertyName, string propertyTypeName, object value) => AtMap(path, map =>
    {
        var location = map.Child(propertyName);
        if (ShouldProcess(location, "New Property"))
        {
            Create(location, propertyTypeName, value);
            WriteProperties(map, [new(propertyName, location.Read())]);
        }
    });

    public void RenameProperty(string path, string sourceProperty, string destinationProperty) =>
        AtMap(path, map => Carry(
            new(map.Child(sourceProperty), map.Child(destinationProperty)),
            "Rename Property",
            plan => plan.Move(Force, "rename")));

    public void CopyProperty(string sourcePath, string sourceProperty, string destinationPath, string destinationProperty) =>
        AtMap(sourcePath, map => Carry(
            new(map.Child(sourceProperty), Locate(destinationPath).Child(destinationProperty)),
            "Copy Property",
            plan => plan.Copy(Force)));

    public void MoveProperty(string sourcePath, string sourceProperty, string destinationPath, string destinationProperty) =>
        AtMap(sourcePath, map => Carry(
            new(map.Child(sourceProperty), Locate(destinationPath).Child(destinationProperty)),
            "Move Property",
            plan => plan.Move(Force, "move")));

    public object? GetPropertyDynamicParameters(string path, Collection<string>? providerSpecificPickList) => null;

    public object? SetPropertyDynamicParameters(string path, PSObject propertyValue) => null;

    public object? ClearPropertyDynamicParameters(string path, Collection<string> propertyToClear) => null;

    public object? NewPropertyDynamicParameters(string path, string propertyName, string propertyTypeName, object value) => null;

    public object? RemovePropertyDynamicParameters(string path, string propertyName) => null;

    public object? RenamePropertyDynamicParameters(string path, string sourceProperty, string destinationProperty) => null;

    public object? CopyPropertyDynamicParameters(
        string sourcePath, string sourceProperty, string destinationPath, string destinationProperty) => null;

    public object? MovePropertyDynamicParameters(
        string sourcePath, string sourceProperty, string destinationPath, string destinationProperty) => null;

    private static IEnumerable<string> Keys(Location map, IEnumerable<string> names) =>
        names.SelectMany(name => KeysNamed(map, name)).Distinct();

    /// <summary>The keys that a name stands for. It is a wildcard only if the map has no such key.</summary>
    private static IEnumerable<string> KeysNamed(Location map, string name)
    {
        if (map.Child(name).Peek() is not null)
        {
            return [name];
        }

        return WildcardPattern.ContainsWildcardCharacters(name)
            ? map.List().Select(child => child.Key).Where(WildcardPattern.Get(name, WildcardOptions.IgnoreCase).IsMatch)
            : throw DriveErrors.ItemNotFound(map.Que.Append(name));
    }

    private static void Together(Location map, List<string> keys, Action<Location> change) => Tx.Run(() =>
    {
        var locations = keys.ConvertAll(map.Child);
        Tx.JoinAll(locations.SelectMany(location => location.Core.Mounts.Reached(location.Que)).Distinct());
        locations.ForEach(change);
    });

    private List<string> Confirmed(Location map, IEnumerable<string> names, string action) =>
        [.. Keys(Whole(map), names).Where(key => ShouldProcess(map.Child(key), action))];

    private void AtMap(string path, Action<Location> work) => At(path, location =>
    {
        if (location.Require().Kind != FactKind.Map)
        {
            throw DriveErrors.HasNoProperties(location.Que);
        }

        work(location);
    });

    private void WriteProperties(Location map, IEnumerable<Pair> pairs)
    {
        var properties = new PSObject();
        bool any = false;
        foreach (var (key, fact) in pairs)
        {
            if (key.Length == 0 || ScriptValue.IsReserved(key) || properties.Properties[key] is not null)
            {
                var unfit = Errors.InvalidQue($"No property can be named like {map.Que.Append(key)}. Read it with Get-Content.");
                WriteError(ErrorRecords.Failed(unfit, map.Path));
                continue;
            }

            properties.Properties.Add(new PSNoteProperty(key, ScriptValue.OfChild(map.Que, key, fact)));
            any = true;
        }

        if (any)
        {
            WritePropertyObject(properties, map.Path);
        }
    }
}

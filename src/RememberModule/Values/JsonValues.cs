using System.Text.Json;
using Remember.Core.Transfer;

namespace RememberModule.Values;

/// <summary>The document types of .NET's and Newtonsoft's JSON libraries, whose content is not in their properties.</summary>
internal static class JsonValues
{
    private const string Newtonsoft = "Newtonsoft.Json.Linq";

    public static bool IsOne(object value) => value.GetType()
        is { Namespace: "System.Text.Json.Nodes" }
        or { Namespace: "System.Text.Json", Name: nameof(JsonElement) or nameof(JsonDocument) }
        or { Namespace: Newtonsoft, Name: "JObject" or "JArray" or "JValue" };

    public static Fact Read(object value, Func<object?, Fact> build) => value.GetType() switch
    {
        { Namespace: Newtonsoft, Name: "JValue" } type => build(type.GetProperty("Value")!.GetValue(value)),
        { Namespace: Newtonsoft } => JsonImport.Read(value.ToString()!),
        var type => JsonImport.Read(JsonSerializer.Serialize(value, type)),
    };
}

using System.Text;
using Remember.Core.Brains;
using Remember.Yaml.Documents;
using Remember.Yaml.Reading;

namespace Remember.Yaml;

internal sealed class YamlValues : IYamlValues
{
    public Fact Plain(string text) => new YamlNode
    {
        Fact = Scalar.Of(CoreSchema.Read(text)),
        Markup = new Markup(Style.Plain, Tag: null, IsForeign: false, text),
    }.Fact;

    public FactList? List(string text)
    {
        try
        {
            return new Document(ICaller.Nobody, ".yaml", caseSensitive: false, Encoding.UTF8.GetBytes(text)).Facts as FactList;
        }
        catch (MemoryException)
        {
            return null;
        }
    }
}

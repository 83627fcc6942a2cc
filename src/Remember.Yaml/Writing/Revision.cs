using Remember.Core;
using Remember.Core.Facts;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>A document changed to hold other facts, and read back to prove it.</summary>
internal sealed record Revision(Document Document, string? Warning)
{
    public static Revision Of(Document old, Fact wanted)
    {
        if (old.Facts.SameAs(wanted))
        {
            return new Revision(old, null);
        }

        var output = new Output(old.Source);
        new Emitter(output, old.Source, old.Habits).Root(wanted);
        var document = new Document(old.Path, old.CaseSensitive, old.Source.Encode(output.ToString(), needsLastBreak: true));
        return document.Facts.SameAs(wanted) ? new Revision(document, null) : throw Errors.YamlCannotHold("this so that it reads back the same");
    }
}

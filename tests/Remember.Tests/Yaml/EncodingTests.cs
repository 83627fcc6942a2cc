using System.Text;
using Remember.Core.Files;

namespace Remember.Tests.Yaml;

/// <summary>Files in code pages, and the option that names one.</summary>
public sealed class EncodingTests : YamlTest
{
    [Theory]
    [InlineData(1252, "Zoë")]
    [InlineData(1251, "Київ")]
    [InlineData(932, "表示")]
    [InlineData(1200, "a")]
    public void Without_a_mark_or_the_option_only_utf8_is_read(int codePage, string text)
    {
        byte[] bytes = Encodings.CodePage(codePage).GetBytes($"a: {text}\n");
        File.WriteAllBytes(FilePath, bytes);

        Assert.Contains("option Encoding", Fails(ErrorId.YamlInvalid, () => Set("b", 1)).Message, StringComparison.Ordinal);
        Assert.Equal(bytes, File.ReadAllBytes(FilePath));
    }

    [Theory]
    [InlineData("windows-1251", 1251, "Привет", "\"\\u00E9\"")]
    [InlineData(866, 866, "Привет", "\"\\u00E9\"")]
    [InlineData("Shift_JIS", 932, "表示ソフト", "\"\\u00E9\"")]
    [InlineData("latin1", 28591, "Zoë", "é")]
    public void The_option_names_the_encoding_for_reading_and_writing(object name, int codePage, string text, string accent)
    {
        var encoding = Encodings.CodePage(codePage);
        File.WriteAllBytes(FilePath, encoding.GetBytes($"a: {text}\n"));
        var store = Open(("Encoding", name));
        As(this, () => store.Remember(Q("b"), List(store.Recall(Q("a")), "é")));

        Assert.Equal(encoding.GetBytes($"a: {text}\nb:\n  - {text}\n  - {accent}\n"), File.ReadAllBytes(FilePath));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("utf8", "613A20D0AF0A")]
    [InlineData("utf8BOM", "EFBBBF613A20D0AF0A")]
    [InlineData("unicode", "FFFE61003A0020002F040A00")]
    [InlineData("1251", "613A20DF0A")]
    public void A_new_file_is_made_in_the_named_encoding(string name, string bytes)
    {
        Open(("Encoding", name)).Remember(Q("a"), F("Я"));

        Assert.Equal(bytes, Convert.ToHexString(File.ReadAllBytes(FilePath)));
    }

    [Fact]
    public void A_mark_overrides_the_option()
    {
        File.WriteAllText(FilePath, "a: Я\n", Encoding.UTF8);
        As(this, () => Assert.Equal("'Я'", Show(Open(("Encoding", 1251)).Recall(Q("a")))));
    }

    [Fact]
    public void Bytes_that_do_not_fit_are_found_far_into_a_file()
    {
        string lines = string.Concat(Enumerable.Repeat("- 日本é\n", 9000));
        File.WriteAllBytes(FilePath, [.. Encoding.UTF8.GetBytes($"{lines}- é"), 0xE9, .. "\n"u8]);

        var error = Fails(ErrorId.YamlInvalid, () => Open(("Encoding", "utf8")).Recall(Que.Root));
        Assert.Contains("line 9001, column 5: it has bytes that are not utf-8", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("klingon")]
    [InlineData("")]
    [InlineData(99999)]
    [InlineData("utf-7")]
    public void An_unknown_encoding_is_refused(object name) => Fails(ErrorId.InvalidOption, () => Open(("Encoding", name)));
}

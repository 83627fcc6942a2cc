using System.Text;

namespace Remember.Tests.Yaml;

/// <summary>Files as people save them.</summary>
public sealed class FileFormTests : YamlTest
{
    private const string Clean = "# Café\nname: Zoë – €5\nweb:\n  port: 80\nnote: |\n  one\n  two\n";

    private static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static IEnumerable<object[]> Forms =>
        from codePage in new[] { 65001, 1200, 1201, 12000, 1252 }
        from marked in codePage == 1252 ? [false] : new[] { true, false }
        from newLine in new[] { "\n", "\r\n", "\r" }
        select new object[] { codePage, marked, newLine };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Each_form_gives_the_same_facts_and_is_saved_as_it_came(int codePage, bool marked, string newLine)
    {
        var encoding = codePage == 1252 ? Windows1252 : Encoding.GetEncoding(codePage);
        foreach (string clean in new[] { Clean, Clean.TrimEnd() })
        {
            byte[] Saved(string text) =>
                [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(text.ReplaceLineEndings(newLine))];
            File.WriteAllBytes(FilePath, Saved(clean));

            var store = Open(("Encoding", marked || codePage == 65001 ? null : codePage));
            Assert.Equal("{name:'Zoë – €5',web:{port:80},note:'one\ntwo\n'}", Show(store.Recall(Que.Root)));
            store.Remember(Q("web,host"), F("hôte"));
            string edited = clean.Replace("80\n", "80\n  host: hôte\n", StringComparison.Ordinal);
            Assert.Equal(Saved(edited), File.ReadAllBytes(FilePath));
        }
    }

    [Fact]
    public void What_a_code_page_cannot_hold_is_escaped()
    {
        File.WriteAllBytes(FilePath, Windows1252.GetBytes("a: é\n"));
        Open(("Encoding", 1252)).Remember(Q("b"), F("日😀"));

        Assert.Equal(Windows1252.GetBytes("a: é\nb: \"\\u65E5\\U0001F600\"\n"), File.ReadAllBytes(FilePath));
    }

    [Fact]
    public void A_file_in_two_encodings_is_refused()
    {
        byte[][] files =
        [
            [.. "a: é\n"u8, .. Windows1252.GetBytes("b: é\n")],
            [.. Encoding.UTF8.Preamble, .. Windows1252.GetBytes("b: é\n")],
            [.. "a: 1\n"u8, .. Encoding.Unicode.GetBytes("b: 2\n")],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("a: 1\n"), .. "b: 2\n"u8],
        ];
        foreach (byte[] file in files)
        {
            File.WriteAllBytes(FilePath, file);
            Assert.Contains("encoding", Fails(ErrorId.YamlInvalid, () => Get()).Message, StringComparison.Ordinal);
        }
    }
}

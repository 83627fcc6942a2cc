using System.Globalization;
using System.Text;
using Remember.Core.Files;

namespace Remember.Core.Leases;

/// <summary>
/// The leases of a brain that has a file, kept in a small file beside it that exists only while one is held. Inside the
/// store they could not be renewed during a long transaction.
/// </summary>
internal sealed class FileLeases(string file, TimeSpan timeout, TimeProvider time) : LeaseBook(time)
{
    protected override T Edit<T>(ICaller caller, Func<Dictionary<string, Term>, T> change)
    {
        string store = PrivateFiles.RealPath(file);
        string path = $"{store}-leases";
        using var replacement = new Replacement(caller, path, timeout, model: store);
        try
        {
            string[] before = File.Exists(path) ? File.ReadAllLines(path) : [];
            var terms = before.Select(Parse).ToDictionary();
            T result = change(terms);
            string[] after = [.. terms.Select(Format)];
            if (after.Length == 0)
            {
                replacement.Delete();
            }
            else if (!after.SequenceEqual(before))
            {
                replacement.Write(Encoding.UTF8.GetBytes(string.Join('\n', after)));
                replacement.Swap();
            }

            return result;
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnWrite(path, error);
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            throw Errors.StoreCorrupt(path, "it is not a list of leases", error);
        }
    }

    private static string Format(KeyValuePair<string, Term> lease)
    {
        var (name, (holder, until)) = lease;
        return FormattableString.Invariant(
            $"{name} {holder.Token} {holder.Since.Ticks} {until.Ticks} {holder.Process} {holder.Machine}");
    }

    private static KeyValuePair<string, Term> Parse(string line)
    {
        static DateTime Time(string ticks) => new(long.Parse(ticks, CultureInfo.InvariantCulture), DateTimeKind.Utc);

        if (line.Split(' ', 6) is not [var name, var token, var since, var until, var process, var machine])
        {
            throw new FormatException();
        }

        var holder = new Holder(Guid.Parse(token), machine, int.Parse(process, CultureInfo.InvariantCulture), Time(since));
        return new(name, new Term(holder, Time(until)));
    }
}

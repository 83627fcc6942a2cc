using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>
/// A place in a line that is kept in a file, which exists only while someone waits. Nobody locks that file, so a process that
/// is paused cannot hold up the rest. Two waiters may write the same slot; the loser takes another at its next look.
/// </summary>
/// <param name="path">From <see cref="PathFor"/>.</param>
/// <param name="model">The file whose permissions it gets.</param>
/// <param name="line">Tells apart the lines for different locks that share the file.</param>
internal sealed class TicketInFile(string path, string model, long line = 0) : IWaitTicket
{
    private const int MostSlots = 4096;
    private const int SlotBytes = 4 * sizeof(long);
    private const long PassedOverAfter = TimeSpan.TicksPerSecond;

    private Slot _own;

    private bool HasJoined => _own.Waiter != 0;

    public static string PathFor(string file) => PrivateFiles.Beside(file, "line");

    public bool IsAnyoneWaiting() => File.Exists(path) && Use(create: false, (_, slots, now) =>
    {
        DeleteIfNobodyElse(slots, now);
        return slots.Count(slot => slot.Line == line && slot.IsFresh(now));
    }) > 0;

    public int Stand()
    {
        _own = HasJoined ? _own : new Slot(line, Random.Shared.NextInt64(1, long.MaxValue), DateTime.UtcNow.Ticks, 0);
        return Use(create: true, (file, slots, now) =>
        {
            int index = Array.FindIndex(slots, IsOwn);
            if (index < 0 || Math.Abs(now - slots[index].Seen) > PassedOverAfter / 5)
            {
                index = index < 0 ? Array.FindIndex(slots, slot => !slot.IsFresh(now)) : index;
                Write(file, index < 0 ? slots.Length : index, _own with { Seen = now });
            }

            return slots.Count(slot => slot.Line == line && slot.IsFresh(now) && slot.Arrived < _own.Arrived);
        });
    }

    public void Dispose()
    {
        if (HasJoined)
        {
            Use(create: false, (file, slots, now) =>
            {
                if (Array.FindIndex(slots, IsOwn) is >= 0 and int index)
                {
                    Write(file, index, default);

                    // Another may have left in the same instant, and each would leave the file to the other.
                    slots = Read(file);
                }

                DeleteIfNobodyElse(slots, now);
                return 0;
            });
        }
    }

    private static Slot[] Read(SafeFileHandle file)
    {
        var slots = new Slot[Math.Min(RandomAccess.GetLength(file) / SlotBytes, MostSlots)];
        RandomAccess.Read(file, MemoryMarshal.AsBytes(slots.AsSpan()), 0);
        return slots;
    }

    private static void Write(SafeFileHandle file, int index, Slot slot) =>
        RandomAccess.Write(file, MemoryMarshal.AsBytes([slot]), (long)index * SlotBytes);

    private bool IsOwn(Slot slot) => slot.Waiter == _own.Waiter;

    private void DeleteIfNobodyElse(Slot[] slots, long now)
    {
        if (!Array.Exists(slots, slot => slot.IsFresh(now)))
        {
            PrivateFiles.TryDelete(path);
        }
    }

    /// <summary>Gives 0, as for an empty line, if the file cannot be used.</summary>
    private int Use(bool create, Func<SafeFileHandle, Slot[], long, int> step)
    {
        int count = 0;
        FileFaults.Try(() =>
        {
            if (create)
            {
                LockedMarkerFile.Ensure(path, model);
            }

            using var file = PrivateFiles.OpenBeside(path, FileAccess.ReadWrite);
            count = step(file, Read(file), DateTime.UtcNow.Ticks);
        });
        return count;
    }

    private readonly record struct Slot(long Line, long Waiter, long Arrived, long Seen)
    {
        public bool IsFresh(long now) => Seen > now - PassedOverAfter && Seen < now + PassedOverAfter;
    }
}

using System.CommandLine;
using Lnst.Cli.Running;

namespace Lnst.Cli.Commands;

internal static class CacheCommand
{
    public static Command Create()
    {
        var clear = new Command("clear", "Empties the cache. Other files in its folder stay.");
        clear.SetAction(_ => Clear(Cache()));
        var command = new Command(
            "cache",
            $"Shows the cache that runs resume from. {UserCache.FolderVariable} moves it, "
            + $"and {UserCache.SizeVariable} sets its size.")
        {
            clear,
        };
        command.SetAction(_ => Show(Cache()));
        return command;
    }

    private static DiskCache Cache() => UserCache.Open() ?? throw new UsageException(
        $"there is no cache, as this user has no home folder. Set {UserCache.FolderVariable} to a folder.");

    private static void Show(DiskCache cache)
    {
        (int entries, long bytes) = cache.Measure();
        Console.WriteLine($"Folder   {cache.Folder}");
        Console.WriteLine($"Entries  {entries}");
        Console.WriteLine($"Size     {ByteSize.Spell(bytes)} of at most {ByteSize.Spell(cache.Capacity)}");
    }

    private static void Clear(DiskCache cache)
    {
        long bytes = cache.Measure().Bytes;
        cache.Clear();
        Console.WriteLine($"Removed {ByteSize.Spell(bytes)} from {cache.Folder}");
    }
}

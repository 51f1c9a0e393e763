using System.Collections;
using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>The cases that a merge did not find, and the shards that owe them.</summary>
internal sealed class MissingCases(SweepFolder folder)
{
    private readonly BitArray missing = new(folder.Grid.Count);

    public int Count { get; private set; }

    public void Add(int index)
    {
        missing[index] = true;
        Count++;
    }

    public IOException Refusal()
    {
        // A sweep may have been split in several ways over time, and any one of them would finish it.
        HashSet<Shard> started = folder.StartedShards();
        string[] splits = [.. started.Select(shard => shard.Count).Distinct().Order().Select(count => Owing(count, started))];
        string advice = splits.Length == 0
            ? "Run the same sweep again to finish it."
            : $"{string.Join(" Or, as it was also split: ", splits)} Run or wait for {(splits.Length == 1 ? "these" : "either set")}, then merge again.";
        return new IOException(Invariant($"{folder.Location} lacks {Count:n0} of its {missing.Length:n0} cases, so nothing was merged. {advice}"));
    }

    private string Owing(int count, HashSet<Shard> started)
    {
        KeyValuePair<Shard, int>[] owing = [.. Enumerable.Range(0, missing.Length).Where(missing.Get).CountBy(index => Shard.Of(index, count)).OrderBy(shard => shard.Key.Number)];
        string[] sentences =
        [
            Sentence("Missing", [.. owing.Where(shard => !started.Contains(shard.Key)).Select(shard => $"shard {shard.Key}")]),
            Sentence("Unfinished", [.. owing.Where(shard => started.Contains(shard.Key)).Select(shard => $"shard {shard.Key} ({shard.Value} to go)")]),
        ];
        return string.Join(' ', sentences).Trim();

        static string Sentence(string state, string[] shards) => shards.Length == 0 ? "" : $"{state}: {string.Join(", ", shards)}.";
    }
}

using System.Globalization;
using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>One machine's share of a sweep: the <paramref name="Number"/>th, from 1, of <paramref name="Count"/>.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public const int MostShards = 10_000;

    public static Shard Whole => new(1, 1);

    /// <exception cref="InputException">The text is not I/N.</exception>
    public static Shard Parse(string text) => TryParse(text, "/") ?? throw new InputException(Invariant(
        $"--shard is '{Spelling.Excerpt(text)}', but it must be I/N, such as 2/8, where I counts from 1 to N and N is at most {MostShards:n0}."));

    public static Shard? TryParse(string text, string separator) =>
        text.Split(separator) is [string first, string second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number) && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && number >= 1 && number <= count && count <= MostShards ? new Shard(number, count) : null;

    /// <summary>Cases are dealt like cards. Each round starts one shard later, or a shard could get every slow value of the last key.</summary>
    public static Shard Of(int index, int count) => new(((index + (index / count)) % count) + 1, count);

    public IEnumerable<int> Cases(SweepGrid grid)
    {
        Shard shard = this;
        return Enumerable.Range(0, grid.Count).Where(index => Of(index, shard.Count) == shard);
    }

    public override string ToString() => $"{Number}/{Count}";
}

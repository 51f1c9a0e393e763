namespace SphereMpc.Decoding;

/// <summary>
/// The sequences that a search may choose from: steps of equal width, whose entries are indices into the ascending levels and
/// move a limited number of places from one step to the next.
/// </summary>
internal sealed class SequenceSpace(double[] levels, int width, int steps, int maxStep)
{
    public const int MostLevels = 255;

    public double[] Levels { get; } = levels;

    public int Width { get; } = width;

    public int Length { get; } = width * steps;

    public int MaxStep { get; } = Math.Min(maxStep, levels.Length - 1);

    /// <summary>The distance from each level to the next, if that is the same throughout.</summary>
    public double? EvenSpacing { get; } =
        levels is [double lowest, double second, ..]
        && levels.Index().All(level => Math.Abs(((level.Item - lowest) / (second - lowest)) - level.Index) < 1e-12)
            ? second - lowest
            : null;

    /// <summary>The step before the first.</summary>
    public byte[] Previous { get; } = new byte[width];

    /// <summary>While set, only sequences that start with <see cref="FirstMove"/> belong.</summary>
    public bool FirstMoveIsFixed { get; set; }

    public byte[] FirstMove { get; } = new byte[width];

    /// <summary>Refuses levels that a search cannot take.</summary>
    public static void RequireLevels(double[] levels)
    {
        Require.That(
            levels.Length is >= 1 and <= MostLevels,
            $"levels has {levels.Length} entries; it needs 1 to {MostLevels}.");
        Require.That(
            levels.Zip(levels.Skip(1)).All(pair => pair.First < pair.Second),
            "levels must be ascending, with no value twice.");
    }

    /// <summary>The levels open to an entry, given the entries before it.</summary>
    public (int Lowest, int Highest) Choices(ReadOnlySpan<byte> sequence, int entry) =>
        entry < Width ? Reach(entry) : Around(sequence[entry - Width], MaxStep);

    /// <summary>The levels that an entry takes in any sequence at all.</summary>
    public (int Lowest, int Highest) Reach(int entry)
    {
        (int step, int leg) = Math.DivRem(entry, Width);
        return FirstMoveIsFixed ? Around(FirstMove[leg], MaxStep * step) : Around(Previous[leg], MaxStep * (step + 1));
    }

    /// <summary>Whether the first entries of a sequence keep the limits.</summary>
    public bool Allows(ReadOnlySpan<byte> entries)
    {
        for (int entry = 0; entry < entries.Length; entry++)
        {
            (int lowest, int highest) = Choices(entries, entry);
            if (entries[entry] < lowest || entries[entry] > highest)
                return false;
        }
        return true;
    }

    private (int Lowest, int Highest) Around(int level, int places) => (Math.Max(0, level - places), Math.Min(Levels.Length - 1, level + places));
}

namespace SphereMpc.Studies;

/// <summary>A named series of numbers. It is fetched on demand because a trace lends its columns and can be too large to copy.</summary>
internal sealed record Column(string Name, Func<ReadOnlySpan<double>> Values)
{
    public Column(string name, double[] values)
        : this(name, () => values)
    {
    }
}

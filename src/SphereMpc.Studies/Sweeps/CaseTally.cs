namespace SphereMpc.Studies;

/// <summary>A sweep's rows, and those among them that need a look.</summary>
internal sealed class CaseTally
{
    public FirstRows All { get; } = new(200);

    public FirstRows Failed { get; } = new(50);

    public FirstRows Warned { get; } = new(50);

    public void Add(SweepRow row)
    {
        All.Add(row);
        if (row.Error is not null)
            Failed.Add(row);
        else if (row.Warnings.Length > 0)
            Warned.Add(row);
    }
}

/// <summary>Counts rows, and keeps only the first few.</summary>
internal sealed class FirstRows(int most)
{
    private readonly List<SweepRow> first = [];

    public int Count { get; private set; }

    public IReadOnlyList<SweepRow> First => first;

    public void Add(SweepRow row)
    {
        if (Count++ < most)
            first.Add(row);
    }
}

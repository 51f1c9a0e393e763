namespace SphereMpc.Studies;

/// <summary>
/// Shortens series without losing a peak: of each bucket of rows it keeps the least and the greatest value, in their order.
/// They are placed at the bucket's first and last row, so that all the series of a trace can use one <see cref="X"/>.
/// </summary>
internal sealed class Thinning
{
    private readonly List<(int First, int Last)> buckets = [];

    /// <param name="x">The ascending position of each row.</param>
    /// <param name="points">The most points to keep.</param>
    /// <param name="wholeTail">How many of those points are the last rows as they are.</param>
    public Thinning(ReadOnlySpan<double> x, int points, int wholeTail = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(points, wholeTail + 2);
        WholeFrom = x.Length <= points ? 0 : x.Length - wholeTail;
        int count = (points - wholeTail) / 2;
        for (int bucket = 1, row = 0; row < WholeFrom; bucket++)
        {
            double end = bucket == count ? double.PositiveInfinity : double.Lerp(x[0], x[WholeFrom - 1], (double)bucket / count);
            int first = row;
            while (row < WholeFrom && !(x[row] > end))
                row++;
            if (row > first)
                buckets.Add((first, row - 1));
        }
        X = Apply(x);
    }

    /// <summary>The first row from which nothing is left out.</summary>
    public int WholeFrom { get; }

    public double[] X { get; }

    /// <summary>A value for each entry of <see cref="X"/>. NaN is kept only where a bucket has nothing else.</summary>
    public double[] Apply(ReadOnlySpan<double> values)
    {
        List<double> kept = [];
        foreach ((int first, int last) in buckets)
        {
            int least = first, greatest = first;
            for (int row = first + 1; row <= last; row++)
            {
                if (values[row] < values[least] || double.IsNaN(values[least]))
                    least = row;
                if (values[row] > values[greatest] || double.IsNaN(values[greatest]))
                    greatest = row;
            }
            kept.Add(values[Math.Min(least, greatest)]);
            if (last > first)
                kept.Add(values[Math.Max(least, greatest)]);
        }
        return [.. kept, .. values[WholeFrom..]];
    }

    /// <summary>Whether a series is a long curve from left to right, which loses nothing visible by thinning.</summary>
    public static bool Suits(Series series, Axis x) =>
        series.X.Length > 1000 && !x.Log && series.Style is not (SeriesStyle.Markers or SeriesStyle.LineAndMarkers)
        && Enumerable.Range(1, series.X.Length - 1).All(row => series.X[row] >= series.X[row - 1]);
}

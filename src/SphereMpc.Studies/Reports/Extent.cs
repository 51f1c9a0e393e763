namespace SphereMpc.Studies;

/// <summary>Ranges that an axis can be drawn over, whatever the data.</summary>
internal static class Extent
{
    /// <summary>The axis's own range, or else that of the values with a share of it to spare at both ends.</summary>
    public static (double Min, double Max) Of(Axis axis, IEnumerable<double> values, double spare)
    {
        if (axis.Range is { } range)
            return range;
        double[] places = [.. values.Select(axis.OrGap).Where(double.IsFinite).Select(value => axis.Log ? Math.Log10(value) : value).DefaultIfEmpty()];
        (double low, double high) = Widened(places.Min(), places.Max());
        (low, high) = (low - (spare * (high - low)), high + (spare * (high - low)));
        return axis.Log ? (Math.Pow(10, low), Math.Pow(10, high)) : (low, high);
    }

    /// <summary>Opens up a range that is empty, or is only rounding noise.</summary>
    public static (double Min, double Max) Widened(double low, double high)
    {
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (size < 1e-30)
            return (-1, 1);
        return high - low > 1e-8 * size ? (low, high) : (low - (0.05 * size), high + (0.05 * size));
    }
}

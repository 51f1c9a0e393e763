namespace SphereMpc.Analysis;

/// <summary>Means over a waveform that runs straight from row to row, as a switched current does.</summary>
internal static class Waveform
{
    /// <summary>The RMS distance from a reference that holds from each row to the next; an empty one is zero.</summary>
    public static double RmsError(ReadOnlySpan<double> values, ReadOnlySpan<double> reference = default)
    {
        double sum = 0;
        for (int row = 0; row < values.Length - 1; row++)
        {
            double target = reference.IsEmpty ? 0 : reference[row];
            sum += MeanSquare(values[row] - target, values[row + 1] - target);
        }
        return Math.Sqrt(sum / (values.Length - 1));
    }

    public static double Peak(ReadOnlySpan<double> values)
    {
        double peak = 0;
        foreach (double value in values)
            peak = Math.Max(peak, Math.Abs(value));
        return peak;
    }

    /// <summary>The mean squares of the sinusoid in a given angle that fits best, and of all the rest.</summary>
    public static (double Fundamental, double Distortion) Split(ReadOnlySpan<double> values, ReadOnlySpan<(double Sin, double Cos)> angle)
    {
        // Least squares, not a Fourier sum: a window that is a fraction of a row off would leak into a 2 % figure.
        double ss = 0, sc = 0, cc = 0, vs = 0, vc = 0;
        int intervals = values.Length - 1;
        for (int row = 0; row < intervals; row++)
        {
            (double sin, double cos) = angle[row];
            ss += sin * sin;
            sc += sin * cos;
            cc += cos * cos;
            vs += values[row] * sin;
            vc += values[row] * cos;
        }
        double determinant = (ss * cc) - (sc * sc);
        double sine = ((vs * cc) - (vc * sc)) / determinant;
        double cosine = ((vc * ss) - (vs * sc)) / determinant;
        double rest = 0, before = 0;
        for (int row = 0; row <= intervals; row++)
        {
            double residual = values[row] - (sine * angle[row].Sin) - (cosine * angle[row].Cos);
            rest += row == 0 ? 0 : MeanSquare(before, residual);
            before = residual;
        }
        return (((sine * sine) + (cosine * cosine)) / 2, rest / intervals);
    }

    private static double MeanSquare(double from, double to) => ((from * from) + (from * to) + (to * to)) / 3;
}

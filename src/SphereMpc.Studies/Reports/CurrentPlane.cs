using System.Numerics;
using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>The path of a machine's current in the plane of id and iq, with the limits that bound it.</summary>
internal static class CurrentPlane
{
    private const int PathPoints = 4000, LimitPoints = 180;

    public static Chart Of(Trace trace, DriveLimits limits)
    {
        int stride = Math.Max(1, trace.Time.Length / PathPoints);
        Complex[] Path(Signal id, Signal iq) => [.. Enumerable.Range(0, trace.Time.Length / stride)
            .Select(point => new Complex(trace[id.Name][point * stride], trace[iq.Name][point * stride]))];
        Complex[] path = Path(Signals.DirectCurrent, Signals.QuadratureCurrent);
        double speed = TopSpeed(trace), reach = 1.15 * Math.Max(path.Max(current => current.Magnitude), 1e-9);
        List<Series> series = [Line("current", path), Line("reference", Path(Signals.DirectReference, Signals.QuadratureReference), SeriesStyle.Reference)];
        if (double.IsFinite(limits.MaxCurrent))
            series.Add(Line("current limit", Around(angle => Complex.FromPolarCoordinates(limits.MaxCurrent, angle))));
        series.Add(Line(Invariant($"voltage limit at {Math.Abs(speed) / Math.Tau:g3} Hz"), Around(angle => limits.AtVoltageLimit(speed, angle))));
        Axis direct = new("id", "A") { Range = (-reach, reach) };
        return new("Current in the d–q plane", direct, direct with { Label = "iq" }, series) { IsToScale = true };
    }

    /// <summary>The stator's fastest electrical speed over a hundredth of the run, in rad/s.</summary>
    private static double TopSpeed(Trace trace)
    {
        int rows = Math.Max(1, trace.Time.Length / 100);
        return Enumerable.Range(0, (trace.Time.Length - 1) / rows)
            .Select(part => (trace[Signals.MachineAngle.Name][(part + 1) * rows] - trace[Signals.MachineAngle.Name][part * rows]) / trace.Time[rows])
            .MaxBy(Math.Abs);
    }

    private static Complex[] Around(Func<double, Complex> at) => [.. Enumerable.Range(0, LimitPoints + 1).Select(point => at(Math.Tau * point / LimitPoints))];

    private static Series Line(string label, Complex[] points, SeriesStyle style = SeriesStyle.Line) =>
        new(label, [.. points.Select(point => point.Real)], [.. points.Select(point => point.Imaginary)], style);
}

using OxyPlot.Axes;
using Marks = System.Collections.Generic.IReadOnlyList<(double Value, string Text)>;

namespace SphereMpc.Studies;

/// <summary>OxyPlot's axes with their ticks at given values, which it has no setting for. Null keeps its own.</summary>
internal static class SvgAxes
{
    public sealed class Linear(Marks? marks) : LinearAxis
    {
        public override void GetTickValues(out IList<double> labels, out IList<double> major, out IList<double> minor)
        {
            base.GetTickValues(out labels, out major, out minor);
            if (marks is not null)
                (labels, major, minor) = At(marks);
        }
    }

    public sealed class Logarithmic(Marks? marks) : LogarithmicAxis
    {
        public override void GetTickValues(out IList<double> labels, out IList<double> major, out IList<double> minor)
        {
            base.GetTickValues(out labels, out major, out minor);
            if (marks is not null)
                (labels, major, minor) = At(marks);
        }
    }

    public sealed class ColorBar(Marks marks) : LinearColorAxis
    {
        public override void GetTickValues(out IList<double> labels, out IList<double> major, out IList<double> minor) => (labels, major, minor) = At(marks);
    }

    private static (List<double> Labels, List<double> Major, List<double> Minor) At(Marks marks) =>
        ([.. marks.Select(mark => mark.Value)], [.. marks.Select(mark => mark.Value)], []);
}

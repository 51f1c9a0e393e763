using SphereMpc.Studies;
using SphereMpc.Tests.SystemTests;

namespace SphereMpc.Tests.Analysis;

public class PeakTests
{
    [Theory]
    [InlineData("grid-lcl simulation.start=idle", "grid_current_a:grid_i#_a converter_current_a:converter_i#_a filter_voltage_v:filter_v#_v")]
    [InlineData("pmsm-drive", "machine_current_a:machine_i#_a")]
    [InlineData("state-space", "")]
    public void The_summary_has_the_peaks_of_the_signals_that_there_are(string line, string peaks)
    {
        var trace = Runs.Run(line, 0.03);

        var expected = peaks.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(peak => peak.Split(':')).Select(names =>
            ($"peaks.{names[0]}", "abc".SelectMany(phase => trace[names[1].Replace('#', phase)].ToArray()).Max(Math.Abs)));
        var fields = SummaryFields.Of(trace.Summarize()).Where(field => field.Name.StartsWith("peaks.", StringComparison.Ordinal));
        Assert.Equal(expected, fields.Select(field => (field.Name, field.Value.Value)));
    }
}

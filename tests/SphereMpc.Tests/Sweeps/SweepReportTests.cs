using SphereMpc.Studies;
using SphereMpc.Tests.Output;
using static SphereMpc.Tests.Sweeps.SweepFixtures;

namespace SphereMpc.Tests.Sweeps;

public sealed class SweepReportTests
{
    private static readonly CaseFigure[] Figures = [new("grid.thd_percent", "THD", "%", true, null), new("grid.switching_hz", "Switching", "Hz", true, null)];

    [Fact]
    public void One_key_gives_curves_in_ascending_order_with_a_gap_for_a_failure()
    {
        var sections = ReportOf(GridOf("a=3,-1,1,2", "b=7"), failed: index => index is 1 or 3).Sections();
        Assert.Equal(["THD against switching frequency", "Curves"], sections.Select(section => section.Heading));
        var curve = Assert.Single(sections[1].Charts[0].Series);
        Assert.Equal([1, 2, 3], curve.X);
        Assert.Equal([3, double.NaN, 1], curve.Y);
    }

    [Fact]
    public void Two_keys_give_heat_maps_and_a_trade_off_curve_for_each_word()
    {
        var sections = ReportOf(GridOf("controller.balancing=none,sequential,x", "controller.switching_penalty=0.2,0.1")).Sections();
        var heat = sections[1].Charts[0];
        Assert.Equal([[2, 1], [4, 3], [6, 5]], heat.Cells.Values);
        Assert.Equal(["none", "sequential", "x"], heat.Y.Ticks.Select(tick => tick.Text));
        var curve = Assert.Single(sections[0].Charts).Series[1];
        Assert.Equal(("balancing = sequential", SeriesStyle.LineAndMarkers), (curve.Label, curve.Style));
        Assert.Equal([400, 300], curve.X);
        Assert.Equal([4, 3], curve.Y);
        Assert.Equal([4, 3], sections[2].Charts[0].Series[1].Y);
    }

    [Fact]
    public void More_keys_give_means_and_extremes()
    {
        var sections = ReportOf(GridOf("a=1,2", "b=1,2", "c=x,y")).Sections();
        Assert.Equal([[1.5, 5.5], [3.5, 7.5]], sections[1].Charts[0].Cells.Values);
        Assert.Equal([[4, 5], [7, 8], [1, 2]], sections.Single(section => section.Heading == "Effect of c").Charts[0].Series.Select(series => series.Y));
    }

    [Fact]
    public void A_large_grid_is_thinned_and_the_page_says_so()
    {
        var report = ReportOf(GridOf("a=1:500", "b=1:100"), failed: index => index % 100 == 50);
        var sections = report.Sections();
        Assert.InRange(sections[0].Charts[0].Series.Sum(series => series.X.Length), 1900, 2000);
        Assert.Equal(["b = 1 to 15", "b = 16 to 30", "b = 31 to 45", "b = 46 to 60", "b = 61 to 75", "b = 76 to 90", "b = 91 to 100"], sections[0].Charts[0].Series.Select(series => series.Label));
        var cells = sections[1].Charts[0].Cells.Values;
        Assert.Equal((40, 40, 1, 50_000), (cells.Length, cells[0].Length, cells[0][0], cells[^1][^1]));
        var page = OutputFixtures.Text(report.Page(sections).Write);
        Assert.All(["a sample of 2,000 of the 50,000 cases", "40 of the 500 values of a", "7 of the 100 values of b", "the first 50 of 500.", "the first 200 of 50,000."], text => Assert.Contains(text, page));
    }

    /// <summary>Case n, from 1, has a THD of n % at 100·n Hz.</summary>
    private static SweepReport ReportOf(SweepGrid grid, Func<int, bool> failed = null)
    {
        var report = new SweepReport(new Manifest(1, "test", grid.Keys, new Dictionary<string, OrderedDictionary<string, string>>()), grid, Figures);
        for (var index = 0; index < grid.Count; index++)
            report.Add(failed?.Invoke(index) == true ? new(index, grid.Places(index), [null, null], "", "No.") : new(index, grid.Places(index), [index + 1, 100 * (index + 1)], "", null));
        return report;
    }
}

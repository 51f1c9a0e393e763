using SphereMpc.Studies;

namespace SphereMpc.Tests.Control;

public class BandTests
{
    private static readonly Scenario Band = Scenario.Load("wind-turbine-band");

    [Theory]
    [InlineData("3")]
    [InlineData("7")]
    [InlineData("10")]
    [InlineData("20")]
    public void Holds_one_volt_at_little_cost(string horizon)
    {
        var summary = Band.With("controller.horizon", horizon).Run().Summarize();

        Assert.InRange(summary.DcLink!.ImbalanceRunMaxV, 0, 1);
        Assert.InRange(summary.Machine!.ThdPercent!.Value * summary.Machine.SwitchingHz!.Value, 0, 3200);
        Assert.Equal((0, 0), (summary.LevelJumps, summary.Solver.UnprovenSteps));
    }

    [Theory]
    [InlineData("simulation.start", "idle")]
    [InlineData("shaft.torque_nm", "2")]
    [InlineData("shaft.torque_nm", "28")]
    [InlineData("shaft.torque_nm", "-20")]
    [InlineData("reference.reactive_power_var", "3000")]
    [InlineData("controller.search", "paper")]
    public void Holds_in_a_start_up_and_at_other_loads(string key, string value)
    {
        var summary = Band.With(key, value).With("simulation.duration_s", "0.15").Run().Summarize();

        Assert.InRange(summary.DcLink!.ImbalanceRunMaxV, 0, 1);
        Assert.InRange(summary.Machine!.TorqueRmseNm!.Value, 0, 0.4);
    }

    [Theory]
    [InlineData("50")]
    [InlineData("-50")]
    public void Recovers_from_an_offset_without_losing_the_current(string offset)
    {
        var trace = Band.With("dc_link.initial_imbalance_v", offset).With("simulation.duration_s", "0.06").Run();

        Assert.InRange(trace.Summarize().DcLink!.ImbalanceMaxV!.Value, 0, 1);
        Assert.InRange(Waveform.RmsError(trace["machine_torque_nm"], trace["machine_torque_ref_nm"]), 0, 0.4);
    }

    [Fact]
    public void A_band_that_is_never_near_costs_nothing()
    {
        var brief = Band.With("simulation.duration_s", "0.05");

        Assert.Equal(brief.With("controller.balancing", "none").Run()["machine_ua"], brief.With("controller.band_v", "600").Run()["machine_ua"]);
    }
}

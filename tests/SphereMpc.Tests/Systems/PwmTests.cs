using System.Numerics;
using static SphereMpc.Tests.SystemTests.Runs;

namespace SphereMpc.Tests.SystemTests;

public class PwmTests
{
    /// <summary>The devices share the carrier's edges, and a leg has one more each time that its signal enters another band.</summary>
    [Theory]
    [InlineData(2, 2010)]
    [InlineData(3, (2010 + 50) / 2.0)]
    [InlineData(5, (2010 + (3 * 50)) / 4.0)]
    public void The_switching_frequency_follows_from_the_carrier(int levels, double hertz) =>
        Assert.Equal(hertz, Run($"grid-rl {Pwm} pwm.carrier_hz=2010 dc_link.levels={levels}", 0.15).Summarize().Grid.SwitchingHz.Value, 0.01 * hertz);

    [Theory]
    [InlineData("mv-drive")]
    [InlineData("pmsm-drive")]
    [InlineData("grid-rl")]
    public void The_rows_of_the_trace_do_not_move_the_switching_instants(string system)
    {
        double[] Samples(int points)
        {
            var trace = Run($"{system} {Pwm} rig.dead_time_s=3e-6 simulation.points_per_step={points}", 0.04);
            return [.. trace[trace.Signals[0].Name].ToArray().Where((_, row) => row % points == 0)];
        }
        var fine = Samples(37);

        Assert.Equal(fine, Samples(1), (one, other) => Math.Abs(one - other) < 1e-5 * fine.Max());
    }

    [Fact]
    public void Common_mode_injection_reaches_past_half_the_link()
    {
        // The grid needs 333 V: more than half of 590 V, and less than 590 V / √3.
        var trace = Run($"grid-rl {Pwm} dc_link.voltage_v=590", 0.06);

        Assert.Equal(10_000, trace.Mean("grid_p_w", 0.04, 0.06), 20.0);
        Assert.All([-5, 7], order => Assert.InRange(trace.Phasor("grid_i#_a", "grid", 0.04, 0.06, order).Magnitude, 0, 0.1));
        Assert.Empty(trace.Summarize().Warnings);
    }

    [Fact]
    public void The_current_loop_has_its_bandwidth()
    {
        var trace = Run($"grid-rl {Pwm} pwm.carrier_hz=20000 pwm.bandwidth_hz=300 reference.active_power_w=[[0.002,10000],[0.002,8000]]", 0.004);

        double time = trace.Time[trace.Rows(0.002, 0.004).First(row => trace["grid_p_w"][row] < 8000 + (2000 / Math.E))] - 0.002;

        Assert.Equal(1, time * Math.Tau * 300, 0.15);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_slow_carrier_still_holds_the_flux_and_torque(int delay)
    {
        var trace = Run($"mv-drive {Pwm} pwm.carrier_hz=460 rig.delay_samples={delay} simulation.points_per_step=16");

        Assert.Equal(1, trace["machine_flux_wb"][^1] / trace["machine_flux_wb"][0], 0.005);
        Assert.Equal(1, trace.Mean("machine_torque_nm", 0.38, 0.48) / trace["machine_torque_nm"][0], 0.005);
    }

    [Fact]
    public void The_loop_makes_up_the_fundamental_of_the_dead_times_square_wave()
    {
        Complex Asked(string deadTime)
        {
            var outputs = Build($"grid-rl {Pwm} dc_link.levels=2 pwm.carrier_hz=10000 rig.dead_time_s={deadTime}", 0.06).Record().Outputs;
            return Mean(Enumerable.Range(800, 400).Select(step => Vector(outputs[step][0], outputs[step][1], outputs[step][2]) * Complex.FromPolarCoordinates(375, -Math.Tau * step / 400)));
        }
        double volts = 4 / Math.PI * 750 * 2e-6 * 10_000;

        Assert.InRange((Asked("2e-6") - Asked("0") - volts).Magnitude, 0, 0.05 * volts);
    }
}

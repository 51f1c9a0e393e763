using System.Numerics;
using static SphereMpc.Tests.SystemTests.Runs;

namespace SphereMpc.Tests.SystemTests;

public class MvDriveTests
{
    private static readonly double BaseVoltage = 3300 * Math.Sqrt(2.0 / 3), BaseCurrent = 356 * Math.Sqrt(2), BaseSpeed = 100 * Math.PI;
    private static readonly double BaseTorque = 1.5 * BaseVoltage * BaseCurrent * 5 / BaseSpeed / 1.2361;

    /// <summary>The figures were measured with Soft4PES, and at N = 10 with a plain sphere decoder in C.</summary>
    [Theory]
    [InlineData(1, "0.00235", 5.45, 297)]
    [InlineData(2, "0.0069", 5.41, 299)]
    [InlineData(3, "0.0135", 5.38, 310)]
    [InlineData(10, "0.102", 5.34, 310)]
    public void Meets_the_benchmark(int horizon, string penalty, double thd, double hertz)
    {
        var summary = Run($"mv-drive controller.horizon={horizon} controller.switching_penalty={penalty}").Summarize();

        Assert.Equal(thd, summary.Machine.ThdPercent.Value, 0.3);
        Assert.Equal(hertz, summary.Machine.SwitchingHz.Value, 0.06 * hertz);
        Assert.Equal((0, 0), (summary.LevelJumps, summary.Solver.UnprovenSteps));
    }

    [Fact]
    public void The_machine_runs_where_its_equivalent_circuit_says()
    {
        var trace = Run($"mv-drive {Pwm} pwm.carrier_hz=4000 simulation.points_per_step=100", 0.04);
        var angle = trace["machine_angle_rad"];
        double speed = (angle[^1] - angle[0]) / 0.04 / BaseSpeed, slip = 1 - (0.9911 / speed);
        var current = trace.Phasor("machine_i#_a", "machine", 0.02, 0.04) / BaseCurrent;
        var voltage = trace.Phasor("machine_u#", "machine", 0.02, 0.04) * 1.930 / 2;

        Complex rotor = new(0.0091 / slip, speed * 0.1104), magnetizing = new(0, speed * 2.3489);
        var impedance = new Complex(0.0108, speed * 0.1493) + (rotor * magnetizing / (rotor + magnetizing));
        Assert.InRange(((voltage / current) - impedance).Magnitude, 0, 0.005);
        Assert.Equal(1, speed, 0.001);
        Assert.Equal(1, (voltage - (0.0108 * current)).Magnitude / speed, 0.005);
        Assert.Equal(1, trace.Mean("machine_torque_nm", 0.02, 0.04) / BaseTorque, 0.005);
    }

    [Fact]
    public void Follows_steps_of_torque_as_fast_as_its_voltage_allows()
    {
        var trace = Run("mv-drive-steps");
        double Torque(int row) => trace["machine_torque_nm"][row] / BaseTorque;

        Assert.Equal(1, trace.Rows(0.005, 0.02).Average(Torque), 0.02);
        Assert.Equal(0, trace.Rows(0.025, 0.04).Average(Torque), 0.02);
        Assert.Equal(1, trace.Rows(0.045, 0.06).Average(Torque), 0.02);

        // 0.83 pu of current must pass 0.255 pu of reactance. The link gives 1.11 to 1.29 pu, against or with an EMF of 0.96 pu.
        double Milliseconds(double voltage) => 1000 * 0.83 * 0.255 / voltage / BaseSpeed;
        Assert.InRange(1000 * (trace.Time[trace.Rows(0.02, 0.04).First(row => Torque(row) < 0.1)] - 0.02), 0.8 * Milliseconds(1.29 + 0.96), 1.5 * Milliseconds(1.11 + 0.96));
        Assert.InRange(1000 * (trace.Time[trace.Rows(0.04, 0.06).First(row => Torque(row) > 0.9)] - 0.04), 0.8 * Milliseconds(1.29 - 0.96), Milliseconds(1.11 - 0.96));
        Assert.Equal(0, trace.Summarize().LevelJumps);
    }

    [Theory]
    [InlineData("controller.balancing=none", 150, 1000)]
    [InlineData("controller.balancing=sequential", 0, 100)]
    [InlineData("controller.balancing=band", 0, 50)]
    [InlineData("controller.balancing=band rig.delay_samples=1", 0, 50)]
    public void Balancing_brings_a_floating_midpoint_back(string rule, double least, double most)
    {
        var summary = Run($"mv-drive-floating dc_link.initial_imbalance_v=200 {rule}", 0.15).Summarize();

        Assert.InRange(summary.DcLink.ImbalanceMaxV.Value, least, most);
        Assert.InRange(summary.Machine.ThdPercent.Value, 0, 7);
    }

    [Fact]
    public void A_wrong_rotor_resistance_detunes_the_torque_as_in_theory()
    {
        var trace = Run($"mv-drive {Pwm} pwm.carrier_hz=1010 simulation.points_per_step=3 estimate.resistance_ratio=1.3", 4);

        // The controller forces its own currents at 1.3 times the slip that they need. The ratio is that of those currents.
        double steadyFlux = trace["machine_flux_wb"][0] * BaseSpeed / BaseVoltage, ratio = 2.4593 / (1.2361 * steadyFlux * steadyFlux);
        Assert.Equal(1.3 * (1 + (ratio * ratio)) / (1 + Math.Pow(1.3 * ratio, 2)), trace.Mean("machine_torque_nm", 3.8, 4) / BaseTorque, 0.01);
    }
}

using System.Numerics;
using static SphereMpc.Tests.SystemTests.Runs;

namespace SphereMpc.Tests.SystemTests;

public class PmsmDriveTests
{
    [Theory]
    [InlineData(0.036, 0.051, 0.545, 14)]
    [InlineData(0.036, 0.051, 0.545, -200)]
    [InlineData(0.036, 0.036, 0.545, 14)]
    [InlineData(0.051, 0.036, 0.545, 14)]
    [InlineData(0.01, 0.08, 0.02, 14)]
    [InlineData(0.01, 0.08, 0.02, 0.026)]
    [InlineData(0.036, 0.051, 0.545, 0)]
    public void No_smaller_current_gives_the_torque(double ld, double lq, double flux, double torque)
    {
        var curve = new LinearMagnetics(new() { Inductance = ld, SalientInductance = lq, Flux = flux, PolePairs = 3 });

        var current = curve.PreferredCurrent(torque);

        Assert.Equal(torque, 4.5 * current.Imaginary * (flux + ((ld - lq) * current.Real)), 1e-10);
        Assert.Equal(LeastCurrent(ld, lq, flux, torque).Magnitude, current.Magnitude, 1e-5);
        Assert.Equal(Math.Abs(torque), curve.MaxTorque(current.Magnitude), 1e-9);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Pwm)]
    public void Starts_up_and_carries_its_load_on_the_least_current(string controller)
    {
        var trace = Run($"pmsm-drive {controller}", 0.4);

        Assert.Equal(1000, trace.Mean("machine_speed_rpm", 0.36, 0.4), 0.5);
        Assert.InRange((trace.Phasor("machine_i#_a", "machine", 0.36, 0.4) - LeastCurrent(0.036, 0.051, 0.545, 14)).Magnitude, 0, 0.03);
    }

    [Fact]
    public void The_speed_dips_under_a_load_step_as_a_second_order_loop_does()
    {
        var trace = Run($"pmsm-drive {Running} shaft.torque_nm=[[0.01,-4],[0.01,-14]]", 0.15);

        // J·s² + kp·s + ki, with 0.015, 1 and 25. The dip is 60 rpm deep.
        double decay = 1 / 0.03, ringing = Math.Sqrt((25 / 0.015) - (decay * decay));
        double Expected(double time) => 1000 - (30 / Math.PI * 10 / (0.015 * ringing) * Math.Exp(-decay * time) * Math.Sin(ringing * time));
        Assert.InRange(trace.Rows(0.01, 0.15).Max(row => Math.Abs(trace["machine_speed_rpm"][row] - Expected(trace.Time[row] - 0.01))), 0, 1);
    }

    [Fact]
    public void An_overestimated_magnet_flux_gives_that_much_less_torque()
    {
        var trace = Run($"pmsm-drive {Running} {Pwm} shaft.drive=fixed-speed reference.torque_source=reference machine.quadrature_inductance_h=0.036 estimate.flux_ratio=1.2", 0.1);

        Assert.Equal(14 / 1.2, trace.Mean("machine_torque_nm", 0.08, 0.1), 0.02);
    }

    private static Complex LeastCurrent(double ld, double lq, double flux, double torque) => Enumerable.Range(-40_000, 80_001)
        .Select(milliamperes => milliamperes / 1000.0)
        .Select(direct => new Complex(direct, torque / (4.5 * (flux + ((ld - lq) * direct)))))
        .MinBy(current => current.Magnitude);
}

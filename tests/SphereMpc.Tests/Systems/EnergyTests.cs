using System.Numerics;
using static SphereMpc.Tests.SystemTests.Runs;

namespace SphereMpc.Tests.SystemTests;

/// <summary>The books are kept here from the waveforms and the scenarios' values, apart from the plant's own.</summary>
public class EnergyTests
{
    [Theory]
    [InlineData("grid-rl")]
    [InlineData("grid-lcl controller.horizon=5 filter.damping_ohm=2")]
    [InlineData("pmsm-drive")]
    [InlineData("mv-drive")]
    public void What_the_legs_give_is_output_plus_losses_plus_storage(string system)
    {
        var trace = Run($"{system} simulation.points_per_step=10", 0.02);
        var (name, last) = (system.Split(' ')[0], trace.Time.Length - 1);
        var side = name.StartsWith("grid", StringComparison.Ordinal) ? "grid" : "machine";
        var (outer, legs) = (trace.Vector($"{side}_i#_a"), trace.Vector($"{side}_u#"));
        var inner = name == "grid-lcl" ? trace.Vector("converter_i#_a") : outer;
        var capacitor = name == "grid-lcl" ? trace.Vector("filter_v#_v") : null;
        double Square(Complex vector) => 1.5 * vector.Magnitude * vector.Magnitude;
        double At(string signal, int row) => trace[signal][row];
        Complex Aligned(int row) => outer(row) * Complex.FromPolarCoordinates(1, -At("machine_angle_rad", row));

        // The induction machine's parameters are in SI, from a base of 5.3518 Ω at 50 Hz.
        const double Ohm = 5.3518, Henry = Ohm / (100 * Math.PI), Rotor = 2.4593 * Henry, Mutual = 2.3489 * Henry, Transient = (0.1493 + (2.3489 * 0.1104 / 2.4593)) * Henry;
        (double Link, Func<int, double> Spent, Func<int, double> Stored) books = name switch
        {
            "grid-rl" => (750, row => At("grid_p_w", row) + (0.1 * Square(outer(row))), row => 0.004 * Square(outer(row))),
            "grid-lcl" => (
                750,
                row => At("grid_p_w", row) + (0.05 * (Square(outer(row)) + Square(inner(row)))) + (2 * Square(inner(row) - outer(row))),
                row => (0.0015 * Square(inner(row))) + (7.5e-6 * Square(capacitor(row))) + (0.001 * Square(outer(row)))),
            "pmsm-drive" => (
                540,
                row => 3.6 * Square(outer(row)),
                row => (0.018 * Square(Aligned(row).Real)) + (0.0255 * Square(Aligned(row).Imaginary)) + (0.0075 * Math.Pow(At("machine_speed_rpm", row) * Math.PI / 30, 2))),
            _ => (
                1.930 * 3300 * Math.Sqrt(2.0 / 3),
                row => (At("machine_torque_nm", row) * 0.9911 * 20 * Math.PI) + (0.0108 * Ohm * Square(outer(row)))
                    + (0.0091 * Ohm * Square((At("machine_flux_wb", row) - (Mutual * Aligned(row))) / Rotor)),
                row => (Transient * Square(outer(row)) / 2) + (Square(At("machine_flux_wb", row)) / Rotor / 2)),
        };
        double Integral(Func<int, double> power) => Enumerable.Range(0, last).Sum(power) * trace.Time[1];

        double given = Integral(row => 1.5 * books.Link / 2 * (legs(row) * Complex.Conjugate(inner(row) + inner(row + 1))).Real / 2);

        Assert.Equal(given, Integral(row => (books.Spent(row) + books.Spent(row + 1)) / 2) + books.Stored(last) - books.Stored(0), 2e-5 * given);
        Assert.InRange(trace.Summarize().EnergyErrorPercent.Value, 0, 1e-4);
    }
}

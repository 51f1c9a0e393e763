using System.Numerics;
using SphereMpc.Equations;
using static SphereMpc.Equations.Functions;

namespace SphereMpc.Plants;

/// <summary>The least current that gives each torque in a permanent-magnet machine, as id + j·iq.</summary>
internal sealed class TorquePerAmpere(MachineParameters machine)
{
    /// <summary>Newton's method starts within a factor of 1.4, and this many steps reach the last digit.</summary>
    private const int NewtonSteps = 5;

    private readonly double flux = machine.Flux, saliency = machine.Saliency, torqueConstant = 1.5 * machine.PolePairs;

    public Real Torque(Phasor current) => torqueConstant * current.Im * (flux + (saliency * current.Re));

    /// <summary>For a plant's initial state.</summary>
    public Complex Current(double torque) => Current((Real)torque).Constant!.Value;

    public Phasor Current(Real torque)
    {
        if (saliency == 0)
            return new Phasor(0, torque / (torqueConstant * flux));

        if (flux == 0)
        {
            Real each = Sqrt(Abs(torque) / (torqueConstant * Math.Abs(saliency))).Named("axis_current");
            return new Phasor(Math.Sign(saliency) * each, Select(torque < 0, -each, each));
        }

        // On the curve, torque / (1.5·p) = iq·(ψ + root)/2, which is convex in iq. Both starting values are above the solution.
        Real wanted = (Abs(torque) / torqueConstant).Named("flux_times_current");
        Real quadrature = Repeat(NewtonSteps, Min(wanted / flux, Sqrt(wanted / Math.Abs(saliency))), guess =>
        {
            Real root = Root(guess.Named("iq"));
            return guess - (((guess * (flux + root)) - (2 * wanted)) / (flux + (2 * root) - (flux * flux / root)));
        });
        Real direct = 2 * saliency * quadrature * quadrature / (flux + Root(quadrature));
        return new Phasor(direct, Select(torque < 0, -quadrature, quadrature));
    }

    /// <summary>The most torque that a current of a given magnitude gives.</summary>
    public Real MaxTorque(double current)
    {
        double direct = 2 * saliency * current * current / (flux + Math.Sqrt((flux * flux) + (8 * Math.Pow(saliency * current, 2))));
        return double.IsFinite(current) ? Torque(new Complex(direct, Math.Sqrt((current * current) - (direct * direct)))) : current;
    }

    private Real Root(Real quadrature) => Sqrt((flux * flux) + (4 * saliency * saliency * quadrature * quadrature)).Named("root");
}

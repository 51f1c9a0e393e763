using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Plants;

/// <summary>The least current that gives each torque in a permanent-magnet machine, as id + j·iq.</summary>
internal readonly struct TorquePerAmpere(MachineParameters machine)
{
    /// <summary>Newton's method starts within a factor of 1.4, and this many steps reach the last digit.</summary>
    private const int Steps = 5;

    private readonly double flux = machine.Flux, saliency = machine.QuadratureInductance - machine.Inductance, perTorque = 1 / (1.5 * machine.PolePairs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Current(double torque) => saliency == 0 ? new Complex(0, torque * (perTorque / flux)) : SalientCurrent(torque);

    /// <summary>The most torque that a current of a given magnitude gives.</summary>
    public double MostTorque(double current)
    {
        double direct = -2 * saliency * current * current / (flux + Math.Sqrt((flux * flux) + (8 * Math.Pow(saliency * current, 2))));
        return double.IsFinite(current) ? Math.Sqrt((current * current) - (direct * direct)) * (flux - (saliency * direct)) / perTorque : current;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex SalientCurrent(double torque)
    {
        // On the curve, torque / (1.5·p) = iq·(ψ + root)/2, which is convex in iq. Both starting values are above the solution.
        double wanted = Math.Abs(torque) * perTorque, quadrature = Math.Min(wanted / flux, Math.Sqrt(wanted / Math.Abs(saliency)));
        for (int step = 0; step < Steps; step++)
        {
            double root = Root(quadrature);
            quadrature -= ((quadrature * (flux + root)) - (2 * wanted)) / (flux + (2 * root) - (flux * flux / root));
        }
        return new Complex(-2 * saliency * quadrature * quadrature / (flux + Root(quadrature)), Math.CopySign(quadrature, torque));
    }

    private double Root(double quadrature) => Math.Sqrt((flux * flux) + (4 * saliency * saliency * quadrature * quadrature));
}

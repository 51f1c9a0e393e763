using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>
/// The T model of an induction machine. Resistances are in Ω and inductances in H. The speed is the
/// one that a controller assumes; a plant takes its own from its shaft.
/// </summary>
internal sealed record InductionParameters(
    double StatorResistance, double RotorResistance, double StatorLeakage, double RotorLeakage, double Magnetizing, int PolePairs, double SpeedRpm)
{
    public double RotorInductance => RotorLeakage + Magnetizing;

    /// <summary>The part of the rotor's flux that links the stator.</summary>
    public double Coupling => Magnetizing / RotorInductance;

    /// <summary>σ·Ls, which the converter sees.</summary>
    public double TransientInductance => StatorLeakage + (Coupling * RotorLeakage);

    /// <summary>dψr/dt = pole·ψr + Rr·coupling·i.</summary>
    public Complex RotorPole => new(-RotorResistance / RotorInductance, PolePairs * SpeedRpm * SpaceVector.RadPerSecondPerRpm);

    /// <summary>The torque of one ampere across one weber of rotor flux.</summary>
    public double TorqueConstant => 1.5 * PolePairs * Coupling;

    /// <summary>The steady current, in the rotor flux's frame, that gives a torque at a stator flux; null past the pull-out torque.</summary>
    public Complex? SteadyCurrent(double torque, double statorFlux)
    {
        double stator = StatorLeakage + Magnetizing, product = torque / (TorqueConstant * Magnetizing);
        double discriminant = Math.Pow(statorFlux, 4) - Math.Pow(2 * stator * TransientInductance * product, 2);
        double direct = Math.Sqrt(((statorFlux * statorFlux) + Math.Sqrt(discriminant)) / 2) / stator;
        return discriminant < 0 ? null : new Complex(direct, product / direct);
    }
}

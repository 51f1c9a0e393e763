using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>What a machine does at one instant.</summary>
/// <param name="Current">Into the stator, in the stationary frame, in A.</param>
/// <param name="Torque">On the shaft, in N·m.</param>
/// <param name="Lost">The power that turns into heat, in W.</param>
internal readonly record struct MachineFlow(Complex Current, double Torque, double Lost);

/// <summary>The electrical part of a machine. Speeds are the shaft's, in rad/s.</summary>
internal abstract class ElectricMachine
{
    /// <summary>What it shows besides its currents, angle and torque.</summary>
    public virtual IReadOnlyList<Signal> Signals => [];

    /// <summary>The least inductance that the converter sees, in H.</summary>
    public abstract double Inductance { get; }

    /// <summary>The torque against a sudden turn of the rotor, in N·m/rad.</summary>
    public abstract double Stiffness { get; }

    /// <summary>An upper estimate of its fastest pole or rotation at a speed, in rad/s.</summary>
    public abstract double FastestRate(double speed);

    public abstract double[] InitialState();

    public abstract MachineFlow Derive(
        ReadOnlySpan<double> state, Complex voltage, double speed, Span<double> rate);

    public abstract double StoredEnergy(ReadOnlySpan<double> state);

    /// <summary>The stator current in the stationary frame.</summary>
    public abstract Complex Current(ReadOnlySpan<double> state);

    /// <summary>The stator current in the frame of <see cref="Angle"/>, as id + j·iq.</summary>
    public abstract Complex AlignedCurrent(ReadOnlySpan<double> state);

    /// <summary>The unwrapped electrical angle of the rotor's flux.</summary>
    public abstract double Angle(ReadOnlySpan<double> state);

    public abstract double Torque(ReadOnlySpan<double> state);

    /// <summary>Writes a value for each of <see cref="Signals"/>.</summary>
    public virtual void Observe(ReadOnlySpan<double> state, Span<double> values)
    {
    }
}

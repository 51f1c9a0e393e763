using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Plants;

/// <summary>What disturbs a grid's voltage over time. Amplitudes are parts of the nominal one.</summary>
internal sealed record GridEvents
{
    /// <summary>The signed orders of <see cref="Distortions"/>: the negative sequence, then the harmonics of a six-pulse load.</summary>
    public static readonly int[] Orders = [-1, -5, 7, -11, 13];

    /// <summary>The positive sequence's amplitude; below 1 is a sag.</summary>
    public Profile Magnitude { get; init; } = 1;

    public Profile PhaseDegrees { get; init; } = 0;

    public IReadOnlyList<Profile> Distortions { get; init; } = [.. Orders.Select(_ => (Profile)0)];
}

/// <summary>The voltage of a stiff grid, and the signals at its terminals.</summary>
internal sealed class GridSource(GridParameters grid)
{
    public static readonly Signal[] Terminals = [.. Signals.GridCurrents, .. Signals.GridVoltages, Signals.GridAngle, Signals.ActivePower, Signals.ReactivePower];

    private readonly double speed = grid.Speed, voltage = grid.Voltage;
    private readonly Profile magnitude = grid.Events.Magnitude, phase = grid.Events.PhaseDegrees;
    private readonly (int Order, Profile Amplitude)[] distortions =
        [.. GridEvents.Orders.Zip(grid.Events.Distortions).Where(distortion => distortion.Second.Points.Any(point => point.Value != 0))];
    private readonly bool undisturbed = grid.Events.Magnitude.Points.All(point => point.Value == 1)
        && grid.Events.Distortions.Append(grid.Events.PhaseDegrees).SelectMany(profile => profile.Points).All(point => point.Value == 0);

    public double FastestRate => speed * distortions.Select(distortion => Math.Abs(distortion.Order)).DefaultIfEmpty(1).Max();

    /// <summary>The positive sequence at time zero.</summary>
    public Complex InitialVoltage => SpaceVector.Turn(Angle(0)).Scale(voltage * magnitude.At(0));

    /// <summary>The current that carries a complex power at time zero, within a limit.</summary>
    public Complex InitialCurrent(Complex power, double limit) =>
        InitialVoltage == 0 ? 0 : (power / (1.5 * InitialVoltage)).Conjugate().Within(limit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Emf(double time) => undisturbed ? SpaceVector.Turn(speed * time).Scale(voltage) : DisturbedEmf(time);

    private Complex DisturbedEmf(double time)
    {
        double angle = Angle(time);
        Complex emf = SpaceVector.Turn(angle).Scale(magnitude.At(time));
        foreach ((int order, Profile amplitude) in distortions)
            emf += SpaceVector.Turn(order * angle).Scale(amplitude.At(time));
        return emf.Scale(voltage);
    }

    /// <summary>Writes the values of <see cref="Terminals"/>.</summary>
    public void Observe(double time, Complex current, Span<double> values)
    {
        Complex emf = Emf(time), power = (emf * current.Conjugate()).Scale(1.5);
        (values[0], values[1], values[2]) = current.Phases();
        (values[3], values[4], values[5]) = emf.Phases();
        (values[6], values[7], values[8]) = (Angle(time), power.Real, power.Imaginary);
    }

    private double Angle(double time) => (speed * time) + (phase.At(time) * (Math.PI / 180));
}

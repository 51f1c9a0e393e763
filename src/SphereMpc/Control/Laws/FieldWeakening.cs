using SphereMpc.Equations;
using SphereMpc.Plants;
using static SphereMpc.Equations.Functions;

namespace SphereMpc.Control.Laws;

/// <summary>A machine's steady current id + j·iq, in A, and the torque that it gives, in N·m.</summary>
internal readonly record struct DrivePoint(Phasor Current, Real Torque);

/// <summary>
/// Keeps a machine's steady voltage, R·i + j·ω·ψ(i) and the model's error, inside a limit. Of the currents that both
/// limits allow, it takes the nearest to the preferred one that gives the torque, or else the one that gives the most.
/// That covers field weakening and most torque per volt, motoring and braking, whatever the resistance.
/// </summary>
/// <param name="Magnetics">What the controller believes.</param>
/// <param name="Resistance">The stator's, in Ω.</param>
/// <param name="MaxCurrent">In A, or infinite.</param>
/// <param name="MaxVoltage">In V.</param>
/// <param name="Speed">The stator's electrical speed, in rad/s.</param>
/// <param name="VoltageError">What the machine needs beyond the model's voltage, in V.</param>
internal sealed record FieldWeakening(Magnetics Magnetics, double Resistance, double MaxCurrent, Real MaxVoltage, Real Speed, Phasor VoltageError)
{
    private const int Bisections = 12;

    /// <summary>A map's plane holds only near its current, so iq is worked out this often.</summary>
    private const int PlanesOnMap = 4;

    /// <summary>Keeps a quotient finite where a machine without magnets has no flux.</summary>
    private const double Tiny = 1e-12;

    public Phasor Voltage(FluxPlane plane, Phasor current) =>
        (Resistance * current) + (new Phasor(0, Speed) * plane.Flux(current)) + VoltageError;

    /// <summary>How that voltage changes with id and with iq.</summary>
    public (Phasor AlongD, Phasor AlongQ) Impedances(FluxPlane plane) =>
        (Resistance + (new Phasor(0, Speed) * plane.AlongD), Phasor.J * (Resistance + (Speed * plane.AlongQ)));

    /// <summary>The preferred point, if its voltage is inside the limit. It is inside the current's already.</summary>
    public DrivePoint Within(DrivePoint preferred)
    {
        Phasor needed = Voltage(Magnetics.Near(preferred.Current), preferred.Current).Named("needed_voltage");
        DrivePoint weakened = Weakened(preferred);
        Real[] chosen = Choose(
            needed.SquaredMagnitude <= MaxVoltage * MaxVoltage,
            [.. preferred.Current.Parts, preferred.Torque],
            [.. weakened.Current.Parts, weakened.Torque]);
        return new(Phasor.Of(chosen).Named("dq_current_ref"), chosen[2].Named("possible_torque"));
    }

    private static Real Dot(Phasor left, Phasor right) => (left.Conjugate * right).Re;

    /// <summary>The allowed currents are a convex set, so the most torque at each id has one peak, and bisection finds id.</summary>
    private DrivePoint Weakened(DrivePoint preferred)
    {
        Real sign = Select(preferred.Torque < 0, (Real)(-1), 1).Named("torque_sign"), wanted = Abs(preferred.Torque) / Magnetics.TorqueConstant;
        (Real lowest, Real highest) = Magnetics.DirectRange(preferred.Current);
        lowest = Max(lowest, -MaxCurrent);

        // The three values are id, the next move, and whether any id so far gave the whole torque.
        Real[] found = Repeat(Bisections, [(lowest + highest) / 2, (highest - lowest) / 4, 0], values =>
        {
            Probe probe = Try(values[0].Named("id"), sign, wanted);
            Phasor voltage = Voltage(probe.Plane, probe.Current), slope = probe.Plane.TorqueSlope(probe.Current);
            (Phasor alongD, Phasor alongQ) = Impedances(probe.Plane);
            Condition isInside = probe.IsFreeOfVoltage & voltage.SquaredMagnitude <= MaxVoltage * MaxVoltage;

            // Outside, it goes the way in which the same torque needs less voltage.
            Real rise = Select(isInside, values[0] - preferred.Current.Re, (Dot(voltage, alongD) * slope.Im) - (Dot(voltage, alongQ) * slope.Re));
            return [values[0] + Select(rise < 0, values[1], -values[1]), values[1] / 2, Select(isInside & probe.IsFreeOfCurrent, 1, values[2])];
        });
        Probe last = Try(found[0], sign, wanted);
        Real torque = Magnetics.TorqueConstant * (last.Plane.Flux(last.Current).Conjugate * last.Current).Im;
        Real[] result = Choose(found[2] > 0, [last.WholeQuadrature, preferred.Torque], [last.Current.Im, torque]);
        return new(new(found[0], result[0]), result[1]);
    }

    /// <summary>The iq that gives the torque at an id, or as much of it as both limits allow.</summary>
    private Probe Try(Real direct, Real sign, Real wanted)
    {
        Real circle = double.IsFinite(MaxCurrent) ? Sqrt(Max((MaxCurrent * MaxCurrent) - (direct * direct), 0)).Named("iq_by_current") : MaxCurrent;
        return From(Magnetics.IsLinear ? 0 : Repeat(PlanesOnMap - 1, 0, guess => From(guess).Current.Im));

        Probe From(Real guess)
        {
            Phasor current = new(direct, guess);
            FluxPlane plane = Magnetics.Near(current);
            Real missing = wanted - (sign * (plane.Flux(current).Conjugate * current).Im);
            Real byTorque = ((sign * guess) + (missing / Max(plane.TorqueSlope(current).Im, Tiny))).Named("iq_by_torque");

            // |v|² is a parabola in iq. If it stays above the limit, its vertex is the best there is.
            (Phasor idle, Phasor alongQ) = (Voltage(plane, direct), Impedances(plane).AlongQ);
            Real square = Max(alongQ.SquaredMagnitude, Tiny), half = sign * Dot(idle, alongQ);
            Real discriminant = (half * half) - (square * (idle.SquaredMagnitude - (MaxVoltage * MaxVoltage)));
            Real byVoltage = ((Sqrt(Max(discriminant, 0)) - half) / square).Named("iq_by_voltage");
            Real free = Min(byTorque, circle), quadrature = Max(Min(free, byVoltage), -circle);
            return new(plane, new(direct, sign * quadrature), sign * free, free <= byVoltage, byTorque <= circle);
        }
    }

    private readonly record struct Probe(FluxPlane Plane, Phasor Current, Real WholeQuadrature, Condition IsFreeOfVoltage, Condition IsFreeOfCurrent);
}

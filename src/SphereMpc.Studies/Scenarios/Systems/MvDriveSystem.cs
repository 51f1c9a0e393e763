using System.Numerics;
using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>An induction machine at constant speed. The defaults are the medium-voltage benchmark of Geyer and Quevedo.</summary>
internal static class MvDriveSystem
{
    private const string TorqueKey = "reference.torque_nm", FluxKey = "reference.stator_flux_wb", SpeedKey = "shaft.speed_rpm";

    private static readonly Limits Leakages = MachineSection.Inductances with { Min = 0 };

    private static readonly Ratings Rated = new(3300, 356, 50, 1 / 1.2361, 5);

    private static readonly SingleConverter Defaults = new(
        new MpcOptions { Horizon = 10, SwitchingPenalty = 0.102, SamplingPeriod = 25e-6, Discretization = Discretization.Exact, Band = 50, ImbalanceWeight = 1e-7, BaseCurrent = Rated.BaseCurrent },
        new DcLinkParameters { Voltage = 1.930 * Rated.BaseOf("_v"), Capacitance = 7e-3, Kind = LinkKind.Ideal },
        0.48)
    { Ratings = Rated, PolePairs = Rated.PolePairs, Carrier = 550 };

    public static Setup Build(KeyReader keys) => Defaults.Build(keys, (start, estimates, link) =>
    {
        if (start == Start.Idle)
            throw keys.Refusal(SimulationSection.StartKey, "this machine turns at a constant speed and starts magnetised. Use \"steady\".");
        double Read(string key, double perUnit, Limits limits, string meaning) => keys.Read(key, perUnit * Rated.BaseOf(key), Number(limits), meaning);
        double? Own(string key, double perUnit) => keys.Ratings is { } own && own with { PolePairs = Rated.PolePairs } != Rated ? perUnit * own.BaseOf(key) : null;
        InductionParameters machine = new(
            Read("machine.stator_resistance_ohm", 0.0108, MachineSection.Resistances, "The stator resistance of a phase."),
            Read("machine.rotor_resistance_ohm", 0.0091, MachineSection.Resistances with { Min = 1e-9 }, "The rotor resistance, referred to the stator."),
            Read("machine.stator_leakage_h", 0.1493, Leakages, "The stator's leakage inductance."),
            Read("machine.rotor_leakage_h", 0.1104, Leakages, "The rotor's leakage inductance, referred to the stator."),
            Read("machine.magnetizing_inductance_h", 2.3489, MachineSection.Inductances, "The magnetising inductance."),
            MachineSection.ReadPolePairs(keys, Rated.PolePairs),
            keys.Follow(SpeedKey, 0.9911 * Rated.BaseOf(SpeedKey), Own(SpeedKey, 0.9911), MachineControlSection.Speeds, "The rotor's speed, which is held.", "0.9911 of the rated one"));
        if (machine.TransientInductance < MachineSection.Inductances.Min)
            throw keys.Refusal("machine.stator_leakage_h", "with no rotor leakage either, nothing limits the current. Give one of them.");
        Profile torque = keys.Follow<Profile>(
            TorqueKey, Rated.BaseOf(TorqueKey), Own(TorqueKey, 1) ?? 0, Own(TorqueKey, 1) is not null, Profile(MachineControlSection.Torques),
            "The torque to give. Negative generates.", "the rated one");
        double flux = keys.Follow(
            FluxKey, Rated.BaseOf(FluxKey), Own(FluxKey, 1), new(1e-5, 1000),
            "The peak stator flux at the first torque. The rotor flux that it implies is then held.", "the rated one");
        keys.WarnOfExample(FluxKey, Own(FluxKey, 1), "the ratings give");
        double limit = MachineControlSection.ReadCurrentLimit(keys);
        double current = double.Hypot(flux / (machine.Magnetizing + machine.StatorLeakage), torque.Peak / (machine.TorqueConstant * flux));
        keys.Duties["machine"] = new(Math.Min(current, limit), machine.TransientInductance, machine.PolePairs * Math.Abs(machine.SpeedRpm) / 60);

        Complex Steady(InductionParameters believed) => believed.SteadyCurrent(torque.At(0), flux)
            ?? throw keys.Refusal(TorqueKey, $"at time zero it is past the pull-out torque of the machine at {FluxKey}. Lower it, or raise the flux.");
        InductionControl control = new(torque, Steady(estimates.Of(machine)).Real, limit);
        if (limit <= control.MagnetizingCurrent)
            throw keys.Refusal(MachineControlSection.CurrentLimitKey, FormattableString.Invariant($"magnetising the machine alone takes {control.MagnetizingCurrent:g4} A."));

        // The machine starts at the current that the controller asks for, which its estimates and limit may make another than the wanted one.
        Complex initial = new(control.MagnetizingCurrent, Math.Clamp(Steady(estimates.Of(machine)).Imaginary, -control.MaxTorqueCurrent, control.MaxTorqueCurrent));
        MachineOnShaft load = new(
            new InductionMachine(machine, initial), new HeldShaft(machine.SpeedRpm), showsSpeed: false);
        return (load, new InductionMachineLaw(estimates.Of(machine), control, link.Levels));
    });
}

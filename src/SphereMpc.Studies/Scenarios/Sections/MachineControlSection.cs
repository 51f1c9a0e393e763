using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of the machine's references and its speed loop.</summary>
internal static class MachineControlSection
{
    public const string SourceKey = "reference.torque_source", SpeedKey = "reference.speed_rpm", CurrentLimitKey = "reference.machine_current_limit_a";

    private const string TorqueKey = "reference.torque_nm", ProportionalKey = "speed_loop.proportional_nm_s_rad", IntegralKey = "speed_loop.integral_nm_rad";

    public static Limits Speeds { get; } = Limits.Around(2e5);

    public static Limits Torques { get; } = Limits.Around(1e8);

    public static double ReadCurrentLimit(KeyReader keys) =>
        keys.Optional(CurrentLimitKey, "no limit", Number(Limits.Positive(1e9)), "The limit on the peak of the machine's current reference.") ?? double.PositiveInfinity;

    public static MachineControl Read(KeyReader keys, MachineControl defaults)
    {
        MachineControl control = defaults with
        {
            TorqueSource = keys.Read(SourceKey, defaults.TorqueSource, Choice<TorqueSource>(), "What sets the torque: the speed loop, torque_nm, or maximum-power tracking by −K1·ω² or −K2·v²."),
            SpeedRpm = keys.Read(SpeedKey, defaults.SpeedRpm, Profile(Speeds), "The speed that the speed loop follows."),
            Torque = keys.Read(TorqueKey, defaults.Torque, Profile(Torques), "The machine's torque when torque_source is \"reference\". Negative generates."),
            TorqueLimit = keys.Read("reference.torque_limit_nm", defaults.TorqueLimit, Number(Limits.Positive(Torques.Max)), "The limit on the torque reference, whatever its source."),
            CurrentLimit = ReadCurrentLimit(keys),
            SpeedProportionalGain = keys.Read(ProportionalKey, defaults.SpeedProportionalGain, Number(0, 1e10), "The proportional gain, in N·m per rad/s."),
            SpeedIntegralGain = keys.Read(IntegralKey, defaults.SpeedIntegralGain, Number(0, 1e10), "The integral gain, in N·m per rad."),
        };
        if (control.TorqueSource != TorqueSource.Reference)
            keys.WarnUnused($"{SourceKey} is \"reference\"", TorqueKey);
        if (control.TorqueSource != TorqueSource.SpeedLoop)
            keys.WarnUnused($"{SourceKey} is \"speed-loop\"", ProportionalKey, IntegralKey);
        return control;
    }
}

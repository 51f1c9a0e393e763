using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

internal enum ControllerType
{
    Mpc,
    Pwm,
}

/// <summary>The keys of PI current control with carrier PWM.</summary>
internal static class PwmSection
{
    private const string CarrierKey = "pwm.carrier_hz", BandwidthKey = "pwm.bandwidth_hz";

    /// <summary>The carrier and the loop's bandwidth, in Hz, or null if the controller is the predictive one.</summary>
    public static (double Carrier, double Bandwidth)? Read(KeyReader keys, double exampleCarrier, double ownCarrier)
    {
        ControllerType type = keys.Read("controller.type", ControllerType.Mpc, Choice<ControllerType>(), "Predictive control, or PI current control with carrier PWM to compare it with.");
        double carrier = keys.Follow(
            CarrierKey, exampleCarrier, ownCarrier, new(50, 1e6), "The carrier's frequency. The PI loop samples twice in each of its periods.",
            "faster by as much as the default sampling period is shorter");
        double? bandwidth = keys.Optional(BandwidthKey, "a tenth of the carrier's frequency", Number(1, 1e6), "The bandwidth of the current loop.");
        if (type == ControllerType.Pwm)
        {
            keys.WarnUnused(
                "controller.type is \"mpc\"",
                "controller.horizon", "controller.switching_penalty", "controller.sampling_period_s", "controller.balancing",
                ControllerSection.LookaheadKey, ControllerSection.TerminalCostKey, LimitSection.CurrentKey);
            if (keys.ValueOf(LimitSection.VoltageKey) is not null)
                keys.WarnUnused("controller.type is \"mpc\"", LimitSection.VoltageKey);
            return (carrier, bandwidth ?? (carrier / 10));
        }
        keys.WarnUnused("controller.type is \"pwm\"", CarrierKey, BandwidthKey);
        return null;
    }
}

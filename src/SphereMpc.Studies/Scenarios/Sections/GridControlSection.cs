using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of the grid side's references and its link-voltage loop.</summary>
internal static class GridControlSection
{
    private const double MostPower = 1e9;

    public static GridControl ReadError(KeyReader keys, GridControl defaults) => defaults with
    {
        Error = keys.Read("controller.grid_error", defaults.Error, Choice<GridError>(), "The grid side's error as a current, so that λ means the same on both sides, or in W as in the paper."),
    };

    /// <summary>The keys of a converter that follows a given power.</summary>
    public static GridControl ReadAlone(KeyReader keys, GridControl defaults) => ReadShared(keys, defaults with
    {
        ActivePower = keys.Read("reference.active_power_w", defaults.ActivePower, Profile(Limits.Around(MostPower)), "The active power to give the grid."),
        PllBandwidth = keys.Read("pll.bandwidth_hz", defaults.PllBandwidth ?? 0, Number(0.01, 1000), "How fast the PLL follows the grid's angle and amplitude."),
    });

    /// <summary>The keys of a converter that holds the link.</summary>
    public static GridControl ReadBesideMachine(KeyReader keys, GridControl defaults) => ReadShared(keys, defaults) with
    {
        LinkVoltage = keys.OptionalObject("reference.dc_voltage_v", "the same as dc_link.voltage_v", Profile(DcLinkSection.Voltages), "The link voltage that the DC loop follows."),
        PowerLimit = keys.Read("reference.power_limit_w", defaults.PowerLimit, Number(Limits.Positive(MostPower)), "The limit on the active power's reference."),
        LinkProportionalGain = keys.Read("dc_loop.proportional_a_v", defaults.LinkProportionalGain, Number(0, 1e6), "The proportional gain, in A per V."),
        LinkIntegralGain = keys.Read("dc_loop.integral_a_v_s", defaults.LinkIntegralGain, Number(0, 1e9), "The integral gain, in A per V·s."),
    };

    private static GridControl ReadShared(KeyReader keys, GridControl defaults) => defaults with
    {
        ReactivePower = keys.Read("reference.reactive_power_var", defaults.ReactivePower, Profile(Limits.Around(MostPower)), "The reactive power to give the grid."),
        CurrentLimit = keys.Optional("reference.grid_current_limit_a", "no limit", Number(Limits.Positive(1e9)), "The limit on the peak of the grid's current reference.") ?? defaults.CurrentLimit,
    };
}

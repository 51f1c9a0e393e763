namespace SphereMpc.Studies;

/// <summary>A figure of merit that the paper plots.</summary>
/// <param name="Field">Its name in <see cref="SummaryFields"/>.</param>
/// <param name="Label">What it is called in the middle of a sentence.</param>
/// <param name="Unit">Its unit.</param>
internal sealed record Merit(string Field, string Label, string Unit)
{
    public static readonly Merit
        ReactivePower = new("grid.reactive_power_rmse_var", "reactive power error", "var"),
        ActivePower = new("grid.active_power_rmse_w", "active power error", "W"),
        GridSwitching = new("grid.switching_hz", "grid switching", "Hz"),
        Thd = new("machine.thd_percent", "machine THD", "%"),
        Torque = new("machine.torque_rmse_nm", "torque error", "N·m"),
        MachineSwitching = new("machine.switching_hz", "machine switching", "Hz"),
        LinkVoltage = new("dc_link.voltage_rmse_v", "link voltage error", "V"),
        Imbalance = new("dc_link.imbalance_rms_v", "RMS imbalance", "V"),
        PeakImbalance = new("dc_link.imbalance_max_v", "peak imbalance", "V");

    /// <summary>The panels of the paper's comparison, in its order.</summary>
    public static IReadOnlyList<Merit> Compared { get; } = [ReactivePower, ActivePower, GridSwitching, Thd, Torque, MachineSwitching, LinkVoltage, Imbalance];

    public string Title => char.ToUpperInvariant(Label[0]) + Label[1..];

    public string Heading => $"{Title} ({Unit})";
}

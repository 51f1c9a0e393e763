namespace FlyingCapacitor;

/// <summary>A converter and its grid. Voltages are in V, and the grid's is the peak of a phase.</summary>
internal sealed record Circuit(double LinkVoltage, double GridVoltage, double FrequencyHz, double ResistanceOhm, double InductanceH, double CapacitanceF)
{
    /// <summary>What a flying capacitor must hold for the three levels to be evenly spaced.</summary>
    public double BalancedVoltage => LinkVoltage / 2;

    /// <summary>The grid's angular frequency, in rad/s.</summary>
    public double Speed => Math.Tau * FrequencyHz;

    /// <summary>Phase 0, 1 or 2 of a symmetric three-phase wave of amplitude 1.</summary>
    public static double Wave(double angle, int phase) => Math.Cos(angle - (phase * Math.Tau / 3));
}

namespace SphereMpc.Studies;

/// <summary>The measurements by which the claims are judged.</summary>
/// <param name="Steady">A figure of a steady-state run.</param>
/// <param name="PaperNodes">The mean nodes a step of the paper's search, for N and K.</param>
/// <param name="Startup">The figures of the start-up.</param>
internal sealed record Evidence(Func<Merit, Case, double> Steady, Func<int, int, double> PaperNodes, StartupFigures Startup)
{
    /// <summary>A figure of the paper's own method.</summary>
    public double this[Merit merit, int horizon, int candidates] => Steady(merit, Case.Sequential(horizon, candidates));

    /// <summary>The lower figure of the two methods that the paper compares itself with.</summary>
    public double BestRival(Merit merit, int horizon) => Math.Min(Steady(merit, new Case(Balancing.None, horizon)), Steady(merit, new Case(Balancing.Linearized, horizon)));
}

/// <summary>How the start-up goes.</summary>
/// <param name="TorqueErrorPercent">The RMS error in the transient, of the reference's peak.</param>
/// <param name="PowerErrorPercent">The same for the active power.</param>
/// <param name="EarlyReactiveError">The reactive power's RMS error in the transient, in var.</param>
/// <param name="LateReactiveError">The same after settling.</param>
/// <param name="SpeedErrorPercent">The speed's RMS error after settling, of the reference.</param>
/// <param name="PeakImbalance">The largest |Vo| of the whole run, in V.</param>
/// <param name="LinkSettlingTime">In s; null if the link voltage never settles.</param>
internal sealed record StartupFigures(
    double TorqueErrorPercent, double PowerErrorPercent, double EarlyReactiveError, double LateReactiveError, double SpeedErrorPercent, double PeakImbalance, double? LinkSettlingTime)
{
    /// <summary>How long the transient is taken to last, in s.</summary>
    public const double Transient = 0.1;

    public static StartupFigures Of(Trace trace)
    {
        Window early = new(0, Math.Min((int)Math.Round(Transient / trace.Time[1]), trace.Time.Length - 1)), late = Window.Settled(trace)!.Value;
        DcLinkFigures link = trace.Summarize().DcLink!;
        return new(
            Percent(Signals.Torque, Signals.TorqueReference, early),
            Percent(Signals.ActivePower, Signals.ActivePowerReference, early),
            Error(Signals.ReactivePower, Signals.ReactivePowerReference, early),
            Error(Signals.ReactivePower, Signals.ReactivePowerReference, late),
            Percent(Signals.Speed, Signals.SpeedReference, late),
            link.ImbalanceRunMaxV,
            link.SettlingTimeS);

        double Error(Signal signal, Signal reference, Window rows) => Waveform.RmsError(rows.Of(trace[signal.Name]), rows.Of(trace[reference.Name]));

        double Percent(Signal signal, Signal reference, Window rows) => 100 * Error(signal, reference, rows) / Waveform.Peak(rows.Of(trace[reference.Name]));
    }
}

namespace SphereMpc.Analysis;

/// <summary>Adds up the energy that each device of one leg turns into heat, in J.</summary>
internal sealed class LegLosses(Devices devices, LegTopology leg)
{
    public double[] Conduction { get; } = new double[leg.Names.Length];

    public double[] Switching { get; } = new double[leg.Names.Length];

    /// <summary>Books a time at one level, in which the current out of the leg runs straight.</summary>
    public void Conduct(int level, double from, double to, double duration)
    {
        if (from * to < 0)
        {
            double first = duration * from / (from - to);
            Conduct(level, from, 0, first);
            Conduct(level, 0, to, duration - first);
            return;
        }
        bool inward = from + to < 0;
        double mean = Math.Abs(from + to) / 2, meanSquare = Waveform.MeanSquare(from, to);
        foreach (int device in leg.Paths[inward ? leg.Paths.Length - 1 - level : level])
        {
            OnState drop = leg.IsSwitch(device) ? devices.Switch : devices.Diode;
            double power = (drop.Threshold * mean) + (drop.Resistance * meanSquare);
            Conduction[inward ? leg.Mirrors[device] : device] += power * duration;
        }
    }

    /// <summary>Books a change between a level and the one above it, which are a voltage apart.</summary>
    public void Commutate(int lower, bool rises, double current, double voltage)
    {
        bool inward = current < 0;
        (int active, int diode) = leg.Cells[inward ? leg.Cells.Length - 1 - lower : lower];
        if (inward)
            (active, diode) = (leg.Mirrors[active], leg.Mirrors[diode]);

        // A switch that turns on takes the current from a diode, which then recovers.
        bool turnsOn = rises != inward;
        double stress = Math.Abs(current * voltage);
        Switching[active] += stress * (turnsOn ? devices.TurnOn : devices.TurnOff);
        Switching[diode] += turnsOn ? stress * devices.Recovery : 0;
    }
}

using System.Runtime.CompilerServices;

namespace SphereMpc.Simulation;

/// <summary>
/// Carries a controller's output to the plant: through a carrier if it modulates, and through the dead time. Integration stops at
/// every switching instant, so none is rounded to the time grid.
/// </summary>
internal sealed class Gates
{
    private readonly IPlant plant;
    private readonly RungeKutta integrator;
    private readonly StepLog log;
    private readonly double deadTime;
    private readonly bool modulated;
    private readonly Leg[] legs;
    private readonly double[] effective, currents;
    private double nextEvent = double.PositiveInfinity;
    private int step;

    public Gates(IPlant plant, RungeKutta integrator, StepLog log, bool modulated, double deadTime)
    {
        (this.plant, this.integrator, this.log, this.modulated, this.deadTime) = (plant, integrator, log, modulated, deadTime);
        legs = [.. log.Converters.SelectMany((converter, index) => Enumerable.Repeat(new Leg { Converter = index, Levels = converter.Levels, Level = converter.RestLevel }, converter.Legs))];
        Positions = [.. legs.Select(leg => leg.Levels[leg.Level])];
        (effective, currents) = ([.. Positions], new double[legs.Length]);
        log.Switchings = modulated ? [.. legs.Select(_ => new List<Switching>())] : null;
    }

    /// <summary>The positions that the legs are told to take.</summary>
    public double[] Positions { get; }

    /// <summary>The positions that the plant has, which dead time holds back.</summary>
    public ReadOnlySpan<double> Effective => effective;

    /// <summary>Starts a step with a controller's positions or modulating signals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Command(int newStep, double time, ReadOnlySpan<double> outputs)
    {
        step = newStep;
        for (int index = 0; index < legs.Length; index++)
        {
            if (modulated)
                Modulate(index, time, outputs[index]);
            else if (outputs[index] != Positions[index])
                Switch(index, time, legs[index].Levels.IndexOf(outputs[index]));
        }
        if (modulated || deadTime > 0)
            HandleEvents(time);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double from, double to)
    {
        while (nextEvent < to)
        {
            integrator.Advance(from, nextEvent, effective);
            HandleEvents(from = nextEvent);
        }
        integrator.Advance(from, to, effective);
    }

    /// <summary>Compares a signal with carriers in phase, one between each two levels, which rise in even steps and fall in odd ones.</summary>
    private void Modulate(int index, double time, double signal)
    {
        ref Leg leg = ref legs[index];
        double height = (signal + 1) / 2 * (leg.Levels.Length - 1), duty = height - Math.Floor(height);
        (int lower, bool rising) = ((int)height, step % 2 == 0);
        Switch(index, time, rising && duty > 0 ? lower + 1 : lower);
        leg.SwitchTime = duty > 0 ? time + ((rising ? duty : 1 - duty) * log.SamplingPeriod) : double.PositiveInfinity;
        leg.NextLevel = rising ? lower : lower + 1;
    }

    private void Switch(int index, double time, int level)
    {
        ref Leg leg = ref legs[index];
        if (level == leg.Level)
            return;
        log.CountCommutation(step, leg.Converter, Math.Abs(level - leg.Level));
        log.Switchings?[index].Add(new(time, level));
        (leg.Level, Positions[index]) = (level, leg.Levels[level]);
        if (deadTime > 0)
        {
            // With both devices off, a diode carries the current: the lower one if it flows out of the leg.
            plant.LegCurrents(integrator.State, currents);
            leg.DeadUntil = time + deadTime;
            if (currents[index] * (Positions[index] - effective[index]) > 0)
                return;
        }
        effective[index] = Positions[index];
    }

    private void HandleEvents(double time)
    {
        nextEvent = double.PositiveInfinity;
        for (int index = 0; index < legs.Length; index++)
        {
            ref Leg leg = ref legs[index];
            if (leg.DeadUntil <= time)
                (leg.DeadUntil, effective[index]) = (double.PositiveInfinity, Positions[index]);
            if (leg.SwitchTime <= time)
            {
                leg.SwitchTime = double.PositiveInfinity;
                Switch(index, time, leg.NextLevel);
            }
            nextEvent = Math.Min(nextEvent, Math.Min(leg.SwitchTime, leg.DeadUntil));
        }
    }

    private struct Leg()
    {
        public required double[] Levels;
        public int Converter, Level, NextLevel;
        public double SwitchTime = double.PositiveInfinity, DeadUntil = double.PositiveInfinity;
    }
}

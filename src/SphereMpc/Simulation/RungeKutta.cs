using System.Runtime.CompilerServices;

namespace SphereMpc.Simulation;

/// <summary>Holds a plant's state and integrates it by the classical fourth-order method.</summary>
internal sealed class RungeKutta
{
    private readonly IPlant plant;
    private readonly double[] rate, trial, sum;
    private readonly double maxTimeStep;

    public RungeKutta(IPlant plant)
    {
        this.plant = plant;
        maxTimeStep = plant.MaxTimeStep;
        State = plant.InitialState();
        (rate, trial, sum) = (new double[State.Length], new double[State.Length], new double[State.Length]);
    }

    public double[] State { get; }

    /// <summary>Moves the state from one time to a later one, between which the switches stand still.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double from, double to, ReadOnlySpan<double> positions)
    {
        int pieces = Math.Max(1, (int)Math.Ceiling((to - from) / maxTimeStep));
        double step = (to - from) / pieces;
        for (int piece = 0; piece < pieces; piece++)
        {
            double time = from + (piece * step);
            State.CopyTo(sum, 0);
            Stage(time, State, positions, step / 6, step / 2);
            Stage(time + (step / 2), trial, positions, step / 3, step / 2);
            Stage(time + (step / 2), trial, positions, step / 3, step);
            Stage(time + step, trial, positions, step / 6, 0);
            sum.CopyTo(State, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Stage(double time, double[] at, ReadOnlySpan<double> positions, double share, double ahead)
    {
        (double[] rates, double[] total, double[] next, double[] start) = (rate, sum, trial, State);
        plant.Derive(time, at, positions, rates);
        for (int index = 0; index < rates.Length; index++)
        {
            total[index] += share * rates[index];
            next[index] = start[index] + (ahead * rates[index]);
        }
    }
}

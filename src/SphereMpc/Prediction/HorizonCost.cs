using System.Runtime.CompilerServices;
using SphereMpc.Decoding;

namespace SphereMpc.Prediction;

/// <summary>Condenses a model's tracking error and terminal cost, plus λ·Σ |Δu|², into uᵀQu + 2fᵀu and a constant.</summary>
internal sealed unsafe class HorizonCost
{
    private readonly HorizonModel model;
    private readonly SequenceSpace space;
    private readonly double penalty;
    private readonly int horizon, stride;

    // Ξ: a row for each output at each step, giving its response to every input.
    private readonly Pinned<double> responses;
    private readonly Pinned<double> stateResponses;

    // The last state's response to every input, times the terminal weight.
    private readonly Pinned<double> weightedResponses;
    private readonly double[] free, previous;
    private readonly Gains? gains;
    private long revision = -1;
    private bool definite;

    public HorizonCost(HorizonModel model, SequenceSpace space, double penalty)
    {
        (this.model, this.space, this.penalty) = (model, space, penalty);
        horizon = space.Length / space.Width;
        Hessian = new Hessian(space.Length);
        stride = Hessian.Stride;
        responses = new(horizon * model.Outputs * stride);
        stateResponses = new(2 * model.States * stride);
        Linear = new LinearTerm(Hessian);
        weightedResponses = new(model.TerminalState.Length * stride);
        (free, previous) = (new double[model.States], new double[model.Legs]);
        if (Gains.Suit(model, stride) && Factor())
            gains = new Gains(model, horizon, Linear, FillLinear);
    }

    public Hessian Hessian { get; }

    public LinearTerm Linear { get; }

    /// <summary>Follows the model. Returns false if rounding has swallowed the penalty and left Q singular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Update()
    {
        for (int leg = 0; leg < model.Legs; leg++)
            previous[leg] = space.Levels[space.Previous[leg]];
        if (gains?.Revision == model.Revision)
            gains.Apply(previous);
        else if (Factor())
            FillLinear(previous);
        return definite;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Factor()
    {
        if (revision == model.Revision)
            return definite;
        revision = model.Revision;
        FindResponses();
        FillHessian();
        return definite = Hessian.Factor();
    }

    private double* Response(int step, int output) => responses.Start + (((step * model.Outputs) + output) * stride);

    private double* LastStateResponse(int state) => stateResponses.Start + ((((horizon % 2) * model.States) + state) * stride);

    private double* WeightedResponse(int state) => weightedResponses.Start + (state * stride);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindResponses()
    {
        int states = model.States, legs = model.Legs;
        double* now = stateResponses.Start, next = now + (states * stride);
        stateResponses.Span.Clear();
        for (int step = 0; step < horizon; step++)
        {
            Multiply(next, model.Transition(step), now, step * legs);
            ReadOnlySpan<double> input = model.Input(step);
            for (int row = 0; row < states; row++)
                input.Slice(row * legs, legs).CopyTo(new Span<double>(next + (row * stride) + (step * legs), legs));
            Multiply(Response(step, 0), model.Output, next, (step + 1) * legs);
            double* spare = now;
            now = next;
            next = spare;
        }
        Multiply(WeightedResponse(0), model.TerminalWeight, now, space.Length);
    }

    /// <summary>result = matrix · rows, where there is a row for each state and only the first columns are in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(double* result, ReadOnlySpan<double> matrix, double* rows, int used)
    {
        for (; !matrix.IsEmpty; matrix = matrix[model.States..], result += stride)
        {
            new Span<double>(result, stride).Clear();
            for (int state = 0; state < model.States; state++)
            {
                if (matrix[state] != 0)
                    Rows.AddScaled(result, result, matrix[state], rows + (state * stride), 0, used);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillHessian()
    {
        int legs = model.Legs, size = space.Length;
        Hessian.Clear();
        for (int step = 0; step < horizon; step++)
        {
            for (int output = 0; output < model.Outputs; output++)
            {
                double* response = Response(step, output);
                double weight = model.Weights[output];
                for (int row = 0; row < (step + 1) * legs; row++)
                    Rows.AddScaled(Hessian.Row(row), Hessian.Row(row), weight * response[row], response, 0, row + 1);
            }
        }
        for (int row = 0; row < size; row++)
        {
            double* entries = Hessian.Row(row);
            for (int state = 0; model.HasTerminalCost && state < model.States; state++)
                Rows.AddScaled(entries, entries, LastStateResponse(state)[row], WeightedResponse(state), 0, row + 1);
            entries[row] += row + legs < size ? 2 * penalty : penalty;
            if (row >= legs)
                entries[row - legs] -= penalty;
            for (int column = 0; column < row; column++)
                Hessian.Row(column)[row] = entries[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillLinear(ReadOnlySpan<double> previous)
    {
        double* linear = Linear.Values;
        Linear.Both.Clear();
        for (int leg = 0; leg < previous.Length; leg++)
            linear[leg] = -penalty * previous[leg];
        model.State.CopyTo(free);
        ReadOnlySpan<double> outputs = model.Output, weights = model.Weights;
        for (int step = 0; step < horizon; step++)
        {
            model.Advance(step, free, default);
            ReadOnlySpan<double> reference = model.Reference(step);
            for (int output = 0; output < reference.Length; output++)
            {
                double error = -reference[output];
                for (int state = 0; state < free.Length; state++)
                    error += outputs[(output * free.Length) + state] * free[state];
                Rows.AddScaled(linear, linear, weights[output] * error, Response(step, output), 0, (step + 1) * model.Legs);
            }
        }
        ReadOnlySpan<double> terminal = model.TerminalState;
        for (int state = 0; state < terminal.Length; state++)
            Rows.AddScaled(linear, linear, free[state] - terminal[state], WeightedResponse(state), 0, space.Length);
        Linear.FindCentre();
    }
}

namespace SphereMpc.Prediction;

/// <summary>The arrays of a <see cref="HorizonModel"/>, in the order in which it holds them.</summary>
internal enum ModelPart
{
    State,
    Drift,
    Reference,
    TerminalState,
    OperatingPoint,

    // From here on they shape the Hessian.
    Transition,
    Input,
    Output,
    Weights,
    TerminalWeight,
}

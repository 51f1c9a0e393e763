namespace SphereMpc;

/// <summary>How a continuous model becomes one in steps.</summary>
public enum Discretization
{
    /// <summary>Forward Euler, as in the paper.</summary>
    Euler,

    /// <summary>Exact for switch positions that hold through a step.</summary>
    Exact,
}

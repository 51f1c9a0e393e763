namespace SphereMpc.Studies;

/// <summary>A scenario, file or argument is wrong. The message names the place, the cause and the likely fix.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

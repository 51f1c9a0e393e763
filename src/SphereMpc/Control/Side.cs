using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>What a controller knows about one converter: it runs that side's outer loops and describes its horizon.</summary>
internal abstract class Side(Converter converter, HorizonModel model)
{
    public Converter Converter { get; } = converter;

    public HorizonModel Model { get; } = model;

    /// <summary>The converter voltage that the present reference needs in the steady state.</summary>
    public Complex SteadyVoltage { get; protected set; }

    /// <summary>Fills <see cref="Model"/> from this step's inputs, and writes the references that it worked out.</summary>
    public abstract void Predict(ReadOnlySpan<double> inputs, Span<double> reports);

    /// <summary>Forgets all that earlier steps left behind.</summary>
    public abstract void Reset();

    /// <summary>Whether the steady voltage lies outside the largest circle that the converter can follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NeedsMoreThan(double linkVoltage) => 3 * SteadyVoltage.Square() > linkVoltage * linkVoltage;
}

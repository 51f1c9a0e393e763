using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Control.Sides;

/// <summary>Makes the sides of a system for a controller's settings, wiring up what they need.</summary>
internal delegate Side[] SideMaker(MpcOptions options, Wiring wiring, LinkSensor link);

/// <summary>What a controller knows about one converter: it runs that side's outer loops and describes its horizon.</summary>
internal abstract class Side(Converter converter, HorizonModel model)
{
    public Converter Converter { get; } = converter;

    public HorizonModel Model { get; } = model;

    /// <summary>The converter voltage that the present reference needs in the steady state; zero if the side cannot tell.</summary>
    public Complex SteadyVoltage { get; protected set; }

    /// <summary>Fills <see cref="Model"/> from this step's inputs, and writes the references that it worked out.</summary>
    public abstract void Predict(ReadOnlySpan<double> inputs, Span<double> reports);

    /// <summary>Forgets all that earlier steps left behind.</summary>
    public abstract void Reset();

    /// <summary>Whether the steady voltage lies outside the largest circle that the converter can follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NeedsMoreThan(double linkVoltage) => 3 * SteadyVoltage.Square() > linkVoltage * linkVoltage;
}

/// <summary>A side whose task is one turning current through an inductance, which a PI controller can take on as well.</summary>
internal abstract class CurrentSide(Converter converter, HorizonModel model, double inductance) : Side(converter, model)
{
    public double Inductance { get; } = inductance;

    /// <summary>The current that it wants now.</summary>
    public Complex Reference { get; protected set; }

    /// <summary>How far that current turns in a step.</summary>
    public Complex Turn { get; protected set; }
}

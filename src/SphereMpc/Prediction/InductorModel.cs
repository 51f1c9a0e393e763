using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Prediction;

/// <summary>L·di/dt = v − R·i − e in the stationary frame, with e and the reference turning: a grid filter or a round-rotor machine.</summary>
internal readonly struct InductorModel
{
    public InductorModel(double resistance, double inductance, MpcOptions options)
    {
        (Resistance, Inductance) = (resistance, inductance);
        IsExact = options.Discretization == Discretization.Exact;
        double loss = resistance * options.SamplingPeriod / inductance;
        Decay = IsExact ? Math.Exp(-loss) : 1 - loss;
        Gain = options.SamplingPeriod / inductance * (!IsExact ? 1 : loss < 1e-6 ? 1 - (loss / 2) : (1 - Decay) / loss);
    }

    public double Resistance { get; }

    public double Inductance { get; }

    /// <summary>The a and b of i' = a·i + b·(v − e).</summary>
    public double Decay { get; }

    public double Gain { get; }

    public bool IsExact { get; }

    /// <summary>The converter voltage that holds a current in the steady state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex SteadyVoltage(Complex current, Complex emf, double speed) => emf + (new Complex(Resistance, speed * Inductance) * current);

    /// <summary>Sets the model's matrices for a link voltage and a weight on the error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shape(HorizonModel model, double linkVoltage, double weight) => model.SetFirstOrder(Decay, Gain * linkVoltage * (1.0 / 3), weight);

    /// <summary>Fills the model from the present. <paramref name="turn"/> is how far a vector turns in a step at that speed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(HorizonModel model, Complex emf, Complex reference, double speed, Complex turn, double linkVoltage, double weight)
    {
        Shape(model, linkVoltage, weight);
        Complex drift = emf.Scale(-Gain);

        // The exact expression tends to the plain one as the speed falls, and then divides nothing by nothing.
        if (IsExact && Math.Abs(turn.Imaginary) > 1e-8)
        {
            Complex impedance = new(Resistance, speed * Inductance);
            drift = (emf * (turn - Decay) * impedance.Conjugate()).Scale(-1 / impedance.Square());
        }
        Span<Complex> drifts = model.VectorDrifts, references = model.VectorReferences;
        for (int step = 0; step < drifts.Length; step++)
        {
            drifts[step] = drift;
            references[step] = reference *= turn;
            drift *= turn;
        }
    }
}

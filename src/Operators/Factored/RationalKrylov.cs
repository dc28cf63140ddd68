using System.Runtime.InteropServices;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Factored;

/// <summary>
/// Solves (A + s·M)·x = b for many s in one rational Krylov space V, by Galerkin: x = V·y with Vᵀ(A + s·M)V·y = Vᵀb. Each
/// step adds (A + σ·M)⁻¹·M·v for the last vector v and some factor's σ. With the Ritz values θ, all residuals are one
/// vector times Π (s − σ)/Π (s + θ) (Druskin and Simoncini), so one that is measured gives the others. It serves one thread.
/// </summary>
internal sealed class RationalKrylov : IDisposable
{
    private readonly Pencil pencil;
    private readonly double[] load;
    private readonly Subspace basis;
    private readonly List<double> projectedLoad = [];
    private readonly Projection[] projections;

    // M times the last vector of the basis.
    private readonly double[] nextLoad;

    /// <param name="pencil">The pencil.</param>
    /// <param name="load">b, without a null part.</param>
    /// <param name="shifts">The shifts s.</param>
    public RationalKrylov(Pencil pencil, double[] load, IEnumerable<double> shifts)
    {
        this.pencil = pencil;
        this.load = load;
        basis = new(Space, pencil.Mass.Multiply);
        projections = [.. shifts.Select(shift => new Projection(shift))];
        nextLoad = Space.RentCopy(load);
    }

    public int Steps => projectedLoad.Count;

    private VectorSpace Space => pencil.Space;

    /// <summary>Adds a vector. False if rounding leaves nothing to add, and then it must not be called again.</summary>
    public bool Extend(SupernodalFactor factor)
    {
        double[] vector = Space.Rent();
        factor.Solve(nextLoad, vector);
        pencil.NullSpace.RemoveWholly(vector, isLoad: false);
        Space.Normalise(vector);
        double[] product = Space.Rent();
        bool isNew = basis.Orthonormalise(vector, nextLoad, nullSpace: pencil.NullSpace);
        pencil.Matrix.Apply(vector, product);
        double[][]? rows = isNew ? basis.TryAdd(vector, nextLoad, product) : null;
        Space.Return(product, rows is null ? vector : null);
        if (rows is not [var ofMass, var ofMatrix] || !projections.All(own => own.TryAdd(ofMatrix, ofMass)))
        {
            return false;
        }

        projectedLoad.Add(Space.Dot(vector, load));
        foreach (var projection in projections)
        {
            projection.LogOfProduct += Math.Log(
                Math.Abs(projection.Shift - factor.Shift) / projection.Matrix.LastPivot
            );
        }

        return true;
    }

    /// <summary>The logarithm of a shift's residual, up to a term that all share.</summary>
    public double LogOfResidual(int shift) => projections[shift].LogOfProduct;

    /// <summary>Measures the residual that lies furthest above its rounding, and tells the others from it.</summary>
    /// <param name="top">A bound on the greatest eigenvalue.</param>
    /// <param name="monitor">When to give up.</param>
    public KrylovForecast Forecast(double top, SolveMonitor monitor)
    {
        double[][] coefficients = Array.ConvertAll(projections, Coefficients);
        int measured = Enumerable
            .Range(0, projections.Length)
            .MaxBy(k => projections[k].LogOfProduct - Math.Log(RoundingOf(k)));
        double[] x = Space.RentZeros();
        double[] residual = Space.Rent();
        basis.Vectors.AddCombinations((x, coefficients[measured]));
        pencil.WriteRoundedResidual(projections[measured].Shift, load, x, residual);
        pencil.NullSpace.RemoveFromLoad(residual);
        double norm = pencil.Mass.DualNorm(residual, monitor);
        Space.Return(x, residual);
        return new(
            Array.ConvertAll(coefficients, y => Simd.Dot(y, ProjectedLoad)),
            Array.ConvertAll(coefficients, y => Simd.Norm(y)),
            Array.ConvertAll(projections, own =>
                norm * Math.Exp(own.LogOfProduct - projections[measured].LogOfProduct)
            ),
            norm / RoundingOf(measured)
        );

        double RoundingOf(int k) => Simd.Epsilon * (top + projections[k].Shift) * Simd.Norm(coefficients[k]);
    }

    /// <summary>x for each shift, in rented vectors.</summary>
    public double[][] Solutions()
    {
        (double[] X, double[] Y)[] pairs =
        [
            .. projections.Select(projection => (Space.RentZeros(), Coefficients(projection))),
        ];
        basis.Vectors.AddCombinations(pairs);
        return Array.ConvertAll(pairs, pair => pair.X);
    }

    public void Dispose()
    {
        basis.Dispose();
        Space.Return(nextLoad);
    }

    private ReadOnlySpan<double> ProjectedLoad => CollectionsMarshal.AsSpan(projectedLoad);

    private double[] Coefficients(Projection projection) => projection.Matrix.Solve(ProjectedLoad);

    /// <summary>Vᵀ(A + shift·M)V for one shift.</summary>
    private sealed class Projection(double shift)
    {
        public double Shift => shift;

        public GrowingCholesky Matrix { get; } = new();

        /// <summary>ln(Π |s − σ|/Π (s + θ)), whose denominator is this matrix's determinant.</summary>
        public double LogOfProduct { get; set; }

        public bool TryAdd(double[] ofMatrix, double[] ofMass)
        {
            double[] row = [.. ofMatrix];
            Simd.AddScaled(shift, ofMass, row);
            return Matrix.TryAdd(row);
        }
    }
}

/// <summary>What the solutions in a rational Krylov space would be like.</summary>
/// <param name="Energies">b·x for each shift.</param>
/// <param name="Lengths">‖x‖ in the norm of M.</param>
/// <param name="Residuals">Their residuals in the norm of M⁻¹, but for rounding.</param>
/// <param name="Headroom">The greatest ratio of a residual to ε·‖A + s·M‖·‖x‖.</param>
internal sealed record KrylovForecast(double[] Energies, double[] Lengths, double[] Residuals, double Headroom);

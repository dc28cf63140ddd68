namespace RationalPure.Operators.Krylov;

/// <summary>Starts a solve from the solutions of nearby systems, by Galerkin's method in their span.</summary>
internal static class WarmStart
{
    // A direction that keeps less than this of its energy beside the others is only rounding.
    private const double Independence = 1e-20;

    /// <summary>Adds the best combination of the guesses to the solution, and takes its product off the residual.</summary>
    public static void Improve(LinearSystem system, IEnumerable<double[]> guesses, double[] solution, double[] residual)
    {
        var space = system.Space;
        List<(double[] Direction, double[] Product, double Energy)> basis = [];
        foreach (double[] guess in guesses)
        {
            double[] direction = space.RentCopy(guess);
            double removed = 0;
            foreach (var earlier in basis)
            {
                double share = space.Dot(earlier.Product, direction) / earlier.Energy;
                space.Combine(direction, -share, earlier.Direction, direction);
                removed += share * share * earlier.Energy;
            }

            double[] product = space.Rent();
            double energy = system.ApplyAndDot(direction, product);
            if (!(energy > Independence * removed))
            {
                space.Return(direction, product);
                continue;
            }

            double step = space.Dot(direction, residual) / energy;
            space.Combine(solution, step, direction, solution);
            space.Combine(residual, -step, product, residual);
            basis.Add((direction, product, energy));
        }

        basis.ForEach(own => space.Return(own.Direction, own.Product));
        system.Deflated?.RemoveFromLoad(residual);
    }
}

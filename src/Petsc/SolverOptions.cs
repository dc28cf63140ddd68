using System.Text;

namespace RationalPure.Petsc;

/// <summary>The options of PETSc's solvers, where the caller has set none.</summary>
internal static class SolverOptions
{
    private const string Hypre = "hypre";
    private const string Boomer = "-pc_hypre_boomeramg_";

    // Classical coarsening would fill the memory in 3D, and one mildly aggressive level suits the plane as well.
    private static readonly (string Name, string Value)[] Coarsening =
    [
        ("coarsen_type", "HMIS"),
        ("interp_type", "ext+i"),
        ("P_max", "4"),
        ("agg_nl", "1"),
        ("agg_num_paths", "2"),
        ("no_CF", "true"),
    ];

    // A sweep down and the opposite one up keep the cycle symmetric, for half the work of PETSc's own choice.
    private static readonly (string Name, string Value)[] Sweeps =
    [
        ("relax_type_down", "l1-Gauss-Seidel"),
        ("relax_type_up", "backward-l1-Gauss-Seidel"),
    ];

    public static string PreconditionerType => ValueOf("-pc_type") ?? (PetscLibrary.HasHypre ? Hypre : "gamg");

    /// <summary>Call it only before a solver is set up, since PETSc warns of options that nothing has read.</summary>
    public static void SetDefaults()
    {
        // The library's own CG calls the solver as its preconditioner.
        SetDefault("-ksp_type", "preonly");
        SetDefault("-pc_type", PreconditionerType);
        if (PreconditionerType == Hypre)
        {
            foreach (var (name, value) in Coarsening.Concat(ValueOf(Boomer + "relax_type_all") is null ? Sweeps : []))
            {
                SetDefault(Boomer + name, value);
            }
        }
    }

    private static string? ValueOf(string name)
    {
        var value = new byte[256];
        int isSet = 0;
        Native.Check(Native.PetscOptionsGetString(0, 0, name, value, (nuint)value.Length, ref isSet));
        return isSet == 0 ? null : Encoding.UTF8.GetString(value).TrimEnd('\0');
    }

    private static void SetDefault(string name, string value)
    {
        if (ValueOf(name) is null)
        {
            Native.Check(Native.PetscOptionsSetValue(0, name, value));
        }
    }
}

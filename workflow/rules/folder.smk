"""Bring the run's folder in line with the config before Snakemake looks at it."""

from contextlib import redirect_stdout

from quarteropt.cli.preflight import require_runnable
from quarteropt.run.inventory import results_among

# The targets that need only some stages. Any other may need them all.
EARLY_TARGETS = {rule_name("weather"): "validation", rule_name("profile_sets"): "profiles"}
SNAKEMAKE_NOTES = [Path(".snakemake", name) for name in ("metadata", "incomplete")]
# Snakemake's commands that show the files' state without a run, and those of them that were called.
VIEWS = ("summary", "printdag", "printrulegraph", "printfilegraph", "printd3dag", "create_report")
VIEWING = set()


def needed_stages():
    """None if a target is unknown."""
    asked = workflow.dag_settings
    first = workflow.scheduling_settings.prioritytargets if workflow.scheduling_settings else ()
    targets = {*asked.targets, *asked.forcerun, *asked.until, *first}
    if not all(map(is_known_target, targets)):
        return None
    return {EARLY_TARGETS.get(target, "report") for target in targets} if asked.targets else {"report"}


def prepare_folder():
    """Returns the files that came back from a superseded study."""
    if not (workflow.is_main_process and (VIEWING or workflow.executor_plugin) and (needed := needed_stages())):
        return []
    if VIEWING:
        return prepare_view(needed)
    if not RUN.holds("report"):
        require_runnable(STUDY, sound=[stage for stage in RUN.stages if RUN.holds(stage)])
    if workflow.dryrun:
        list_jobs()
        return RUN.preview(needed, also=SNAKEMAKE_NOTES)
    if workflow.touch and results_among(RUN.changeover(needed).stale):
        raise InputError(
            f"{RUN.layout.root} holds results of other settings, input files or code, which --touch cannot make "
            "valid. Nothing was changed. Run without --touch, which moves them aside, or undo the change."
        )
    # The rules of an enclosing workflow go by file times, and must see that restored results differ.
    return RUN.begin(needed, as_new=IS_MODULE)


def prepare_view(needed):
    """Show the folder as a run would find it. A report needs the real one, since it is written there."""
    if "create_report" not in VIEWING:
        # Other programs read what these commands print.
        with redirect_stdout(sys.stderr):
            return RUN.preview(needed, also=SNAKEMAKE_NOTES)
    if results_among(RUN.changeover(needed).stale):
        raise InputError(
            f"{RUN.layout.root} holds results of other settings, input files or code. Give --report the "
            "config of the run, or run this one first."
        )
    return []


def noting(view):
    command = getattr(workflow, view)

    def noted(*arguments, **options):
        VIEWING.add(view)
        return command(*arguments, **options)

    return noted


def list_jobs():
    """The default profile hides the jobs, to leave the terminal to the search. A dry run is there to show them."""
    quiet = workflow.output_settings.quiet or set()
    if {str(topic) for topic in quiet} == {"rules", "host", "reason", "progress"}:
        quiet.clear()


def is_known_target(target):
    """Snakemake will refuse any other, and a mistyped target should move nothing."""
    paths = {target, os.path.relpath(target)}
    return workflow.is_rule(target) or os.path.exists(target) or any(r.is_producer(p) for r in workflow.rules for p in paths)


def with_prepared_folder(prepare_dag):
    """`onstart` comes after Snakemake has chosen its jobs, and not at all with -n, --no-hooks or in a module."""

    def prepare(*arguments, **options):
        try:
            restored = prepare_folder()
        except InputError as error:
            refuse(error)
        if workflow.executor_plugin and workflow.executor_plugin.name == "slurm":
            settle_forgotten_jobs(workflow.executor_plugin.executor)
        prepare_dag(*arguments, **options)
        # Snakemake's notes on these paths are about the files that lay there in between.
        for path in restored:
            workflow.persistence.cleanup_metadata(workflow.inputfile(str(path)))

    return prepare


workflow._prepare_dag = with_prepared_folder(workflow._prepare_dag)
for view in VIEWS:
    setattr(workflow, view, noting(view))


onsuccess:
    if RUN.holds("report") and RUN.layout.summary.exists():
        print(closing_text(RUN.layout, STUDY))
    elif RUN.layout.summary.exists():
        print(f"Note: {RUN.layout.root} still holds the study of earlier settings, which this target does not replace.")


onerror:
    print("", *RUN.failures(), sep="\n", file=sys.stderr)

"""An import-linter contract that its own kinds cannot state: they match whole names only."""

from importlinter import Contract, ContractCheck, output

PACKAGES = ("cliots_engine", "warehouse", "tasks", "flows")


class PrivateModules(Contract):
    """A module named with an underscore is imported only from its own top-level package."""

    def check(self, graph, verbose):
        private = [
            module
            for module in graph.modules
            if module.startswith(PACKAGES) and any(p.startswith("_") for p in module.split("."))
        ]
        breaches = sorted(
            f"{importer} -> {module}"
            for module in private
            for importer in graph.find_modules_that_directly_import(module)
            if importer.partition(".")[0] != module.partition(".")[0]
        )
        return ContractCheck(kept=not breaches, metadata={"breaches": breaches})

    def render_broken_contract(self, check):
        for breach in check.metadata["breaches"]:
            output.print_error(breach)

"""The scaler of every state block and unit in this project."""

from typing import Any

from idaes.core.scaling import CustomScalerBase
from pyomo.environ import Var

from idaes_filmevap.solver.equilibration import constraint_factors, magnitudes


class MagnitudeScaler(CustomScalerBase):
    """Scales each variable by its present magnitude, and each constraint by its largest scaled derivative.

    It serves best after initialisation. Factors that are already set are kept, unless ``overwrite`` is on.
    """

    def variable_scaling_routine(self, model: Any, overwrite: bool = False, submodel_scalers: Any = None) -> None:
        self._run_submodel_scalers("variable_scaling_routine", model, overwrite, submodel_scalers)
        for variable in model.component_data_objects(Var):
            factor = self.default_scaling_factors.get(variable.parent_component().local_name)
            factor = factor or 1 / float(magnitudes(1.0 if variable.value is None else variable.value))
            self.set_variable_scaling_factor(variable, factor, overwrite=overwrite)

    def constraint_scaling_routine(self, model: Any, overwrite: bool = False, submodel_scalers: Any = None) -> None:
        self._run_submodel_scalers("constraint_scaling_routine", model, overwrite, submodel_scalers)
        for constraint, factor in constraint_factors(model, self.get_scaling_factor):
            self.set_constraint_scaling_factor(constraint, factor, overwrite=overwrite)

    def _run_submodel_scalers(self, method: str, model: Any, overwrite: bool, scalers: Any) -> None:
        for submodel in scalers or ():
            if submodel.parent_block() is model:
                self.call_submodel_scaler_method(submodel, method, scalers, overwrite=overwrite)

from ...jobs.estimate.keywords import EstimateKeywords
from ..calculator_command import calculator_command

command = calculator_command("estimate", EstimateKeywords)

# Commands that read a result: info, export and plot.

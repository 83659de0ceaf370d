"""The daily batch for ФГИС «Аршин», its answer, and the file for Росаккредитация."""
